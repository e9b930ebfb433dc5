"""The kinds of event that the ledger stores, and their shapes as lines of text."""

import msgspec
from msgspec import inspect as types

from policyadmin.contracts import codec

_LIMITS = ("gt", "ge", "lt", "le", "min_length", "max_length", "pattern")


def stored_types():
    """The others are only bases of these."""
    return {name: kind for name, kind in codec.EVENT_TYPES.items() if not kind.__subclasses__()}


def shape(kind):
    """A stored event leaves out its defaults, so they are as much its format as its names are."""
    return _lines(f"{kind.__name__}/{kind.version}", types.type_info(kind))


def _lines(path, info):
    match info:
        case types.StructType():
            yield from _struct_lines(
                f"{path}[{info.tag}]" if "." in path and info.tag else path, info
            )
        case types.UnionType():
            for member in info.types:
                yield from _lines(path, member)
        case types.VarTupleType() | types.ListType():
            yield from _lines(f"{path}[]", info.item_type)
        case types.DictType():
            yield from _lines(f"{path}{{key}}", info.key_type)
            yield from _lines(f"{path}{{}}", info.value_type)
        case types.LiteralType():
            yield from (f"{path} may be {value!r}" for value in info.values)
        case types.EnumType():
            yield from (f"{path} may be {member.value!r}" for member in info.cls)
        case types.Metadata():
            yield from _lines(path, info.type)
        case _:
            # A stored value is checked against these again whenever it is read.
            limits = {name: getattr(info, name, None) for name in _LIMITS}
            within = "".join(f", {name} {at}" for name, at in limits.items() if at is not None)
            yield f"{path} may be {type(info).__name__.removesuffix('Type').lower()}{within}"


def _struct_lines(path, info):
    yield f"{path} needs ({', '.join(sorted(f.encode_name for f in info.fields if f.required))})"
    for field in info.fields:
        yield from _lines(f"{path}.{field.encode_name}", field.type)
        if field.default is not msgspec.NODEFAULT:
            default = msgspec.json.encode(field.default).decode()
            yield f"{path}.{field.encode_name} defaults to {default}"
