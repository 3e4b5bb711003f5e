"""What an OpenAPI schema promises its clients, as lines that can be compared. To keep a new release's schema:

python manage.py spectacular --format openapi-json | gzip -n > tests/data/schemas/VERSION.json.gz
"""


def _facts(shape, components, where, *, sent, seen=()):
    """Pairs of a kind, "accepts", "needs", "gives" or "may give", and what that is said of."""
    if name := shape.get("$ref", "").rpartition("/")[2]:
        if name not in seen:
            yield from _facts(components[name], components, where, sent=sent, seen=(*seen, name))
        return
    options = {"sent": sent, "seen": seen}
    for each in (*shape.get("allOf", ()), *shape.get("oneOf", ())):
        yield from _facts(each, components, where, **options)
    for kind in filter(None, (shape.get("type"), shape.get("nullable") and "null")):
        yield "accepts" if sent else "may give", f"{where}: {kind}"
    for value in shape.get("enum", ()) if sent else ():
        yield "accepts", f"{where} = {value}"
    for limit in ("maxLength", "maxItems", "maximum", "minLength", "minItems", "minimum") if sent else ():
        yield from [("needs", f"{where}: {limit} {shape[limit]}")] if limit in shape else ()
    if "items" in shape:
        yield from _facts(shape["items"], components, f"{where}[]", **options)
    for name, each in shape.get("properties", {}).items():
        yield "accepts" if sent else "gives", f"{where}.{name}"
        if name in shape.get("required", ()):
            yield "needs" if sent else "gives", f"{where}.{name}: always"
        yield from _facts(each, components, f"{where}.{name}", **options)


def _promises(schema):
    components = schema["components"]["schemas"]
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            yield "accepts", (route := f"{method.upper()} {path}")
            query = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
            asked = {
                "properties": {each["name"]: each["schema"] for each in query},
                "required": [each["name"] for each in query if each.get("required")],
            }
            yield "accepts", f"{route} query"
            yield from _facts(asked, components, f"{route} query", sent=True)
            yield "accepts", f"{route} body"
            for media, body in operation.get("requestBody", {}).get("content", {}).items():
                yield "accepts", f"{route} as {media}"
                yield from _facts(body["schema"], components, f"{route} body", sent=True)
            for status, answer in operation["responses"].items():
                if status < "300":
                    yield "gives", f"{route} {status}"
                    for body in answer.get("content", {}).values():
                        yield from _facts(body["schema"], components, f"{route} {status}", sent=False)


def breaks(old, new):
    before, after = set(_promises(old)), set(_promises(new))
    known = {what.removesuffix("[]") for kind, what in before if kind in ("accepts", "gives")}

    def concerns_old_clients(what):
        place, _colon, said = what.rpartition(": ")
        if (limit := said.split()[0])[:3] in ("max", "min"):
            for was in (each.split()[-1] for _kind, each in before if each.startswith(f"{place}: {limit} ")):
                return (float(said.split()[1]) < float(was)) == limit.startswith("max")
        return (place.rpartition(".")[0] if said == "always" else place).removesuffix("[]") in known

    lost = (f"no longer {kind} {what}" for kind, what in before - after if kind in ("accepts", "gives"))
    new_ones = (each for each in after - before if each[0] in ("needs", "may give") and concerns_old_clients(each[1]))
    return sorted([*lost, *(f"now {kind} {what}" for kind, what in new_ones)])
