"""What the OpenAPI document promises, one promise a line. Wording is left out.

Most lines must stay as they are. One that says what an input `asks` of a caller is also kept by a
document that asks less.
"""

import json
from math import inf

_ASKS = " asks "
_MOST = ("maximum", "maxLength", "maxItems")
_LEAST = ("minimum", "minLength", "minItems")
_DEMANDS = (*_MOST, *_LEAST, "pattern", "format", "required")


def promises(document):
    found = set()
    for route, methods in document["paths"].items():
        for method, operation in methods.items():
            found.update(_operation(f"{method.upper()} {route}", operation))
    for name, shape in document["components"]["schemas"].items():
        found.update(_shape(name, shape, taken=name.endswith("Request")))
    return found


def eased_in(offered):
    """Tells whether a line that is not among those `offered` has given way to an easier one."""
    asked = dict(_demands(line) for line in offered if _ASKS in line)

    def eased(line):
        if _ASKS not in line:
            return False
        place, old = _demands(line)
        return place in asked and all(_no_more(k, v, old) for k, v in asked[place].items())

    return eased


def _demands(line):
    place, _, demands = line.partition(_ASKS)
    return place, json.loads(demands)


def _no_more(key, value, old):
    if key in _MOST:
        return value >= old.get(key, inf)
    if key in _LEAST:
        return value <= old.get(key, -inf)
    if key == "required":
        return set(value) <= set(old.get(key, ()))
    return value == old.get(key)


def _asks(place, demands):
    return f"{place}{_ASKS}{json.dumps(demands, sort_keys=True)}"


def _operation(name, operation):
    yield f"{name} is called {operation['operationId']}"
    yield from (f"{name} admits a {way}" for ways in operation["security"] for way in ways)
    parameters, body = operation.get("parameters", ()), operation.get("requestBody", {})
    required = [each["name"] for each in parameters if each.get("required")]
    yield _asks(name, {"required": sorted(required + ["a body"] * body.get("required", False))})
    for parameter in parameters:
        place = f"{name} {parameter['in']} {parameter['name']}"
        yield from _shape(place, parameter["schema"], taken=True)
    for media_type, content in body.get("content", {}).items():
        yield from _shape(f"{name} {media_type}", content["schema"], taken=True)
    for status, response in operation["responses"].items():
        for media_type, content in response["content"].items():
            yield from _shape(f"{name} {status} {media_type}", content["schema"], taken=False)


def _shape(place, shape, *, taken):
    yield _kind(place, shape)
    yield from _input(place, shape) if taken else _output(place, shape)
    yield from (f"{place} may be {json.dumps(value)}" for value in shape.get("enum", ()))
    yield from (f"{place} may be a {_name(each)}" for each in shape.get("oneOf", ()))
    for field, inner in shape.get("properties", {}).items():
        yield from _shape(f"{place}.{field}", inner, taken=taken)
    for key, suffix in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(shape.get(key), dict):
            yield from _shape(place + suffix, shape[key], taken=taken)


def _kind(place, shape):
    (shape,) = shape.get("allOf", [shape])
    return f"{place} is of type {_name(shape) or shape.get('type', 'any')}"


def _name(shape):
    return shape.get("$ref", "").rpartition("/")[2]


def _input(place, shape):
    demands = {key: shape[key] for key in _DEMANDS if key in shape}
    yield _asks(place, demands | ({"listed": True} if "enum" in shape else {}))
    if shape.get("nullable"):
        yield f"{place} may be null"
    if "default" in shape:
        yield f"{place} is by default {json.dumps(shape['default'])}"


def _output(place, shape):
    yield from (f"{place}.{field} is always given" for field in shape.get("required", ()))
    yield from (f"{place} has the {k} {shape[k]}" for k in ("format", "pattern") if k in shape)
    if not shape.get("nullable") and "$ref" not in shape:
        yield f"{place} is never null"
