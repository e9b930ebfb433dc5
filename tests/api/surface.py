"""What the OpenAPI document promises, as lines that can be compared."""


def promises(document):
    """Routes, parameters, statuses, fields, their types and their values. Wording is left out."""
    found = set()
    for route, methods in document["paths"].items():
        for method, operation in methods.items():
            found.update(_operation(f"{method.upper()} {route}", operation))
    for name, shape in document["components"]["schemas"].items():
        found.update(_shape(name, shape))
        found.update(f"{name}.{field} {_need(name)}" for field in shape.get("required", ()))
    return found


def breaches(old, new):
    """What is gone, and what is newly demanded of a request that could already be made."""
    before, after = promises(old), promises(new)
    known = {*old["components"]["schemas"], *(line.partition(" is called")[0] for line in before)}
    lost = {line for line in before - after if not line.endswith(" is demanded")}
    demanded = {
        line
        for line in after - before
        if line.endswith(" is demanded") and line.split(".")[0].split(" ?")[0] in known
    }
    return sorted(lost | demanded)


def _need(name):
    return "is demanded" if name.endswith("Request") else "is always given"


def _operation(name, operation):
    yield f"{name} is called {operation['operationId']}"
    for parameter in operation.get("parameters", ()):
        place = f"{name} ?{parameter['name']}"
        yield from _shape(place, parameter["schema"])
        if parameter.get("required"):
            yield f"{place} is demanded"
    bodies = {"takes": operation.get("requestBody", {}), **operation["responses"]}
    for status, body in bodies.items():
        for media_type, content in body.get("content", {}).items():
            yield from _shape(f"{name} {status} {media_type}", content["schema"])


def _shape(name, shape):
    for key in ("type", "format", "pattern", "$ref", "default"):
        if key in shape:
            yield f"{name} has the {key} {shape[key]}"
    yield from (f"{name} may be {value}" for value in shape.get("enum", ()))
    for field, inner in shape.get("properties", {}).items():
        yield from _shape(f"{name}.{field}", inner)
    for inner in (*shape.get("oneOf", ()), *shape.get("allOf", ())):
        yield from _shape(name, inner)
    if "items" in shape:
        yield from _shape(f"{name}[]", shape["items"])
