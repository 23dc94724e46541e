"""The committed OpenAPI document, and what would break a client written against it.

usage: python -m tests.service.contract     rewrites docs/openapi.json, unless that would break a client
"""

import json
import sys
from pathlib import Path

from windfit.api.app import create_app
from windfit.store.settings import Settings

COMMITTED = Path(__file__).parents[2] / "docs/openapi.json"
LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def current_document():
    return json.loads(json.dumps(create_app(Settings.model_construct()).openapi()))


def breaking_changes(old, new):
    """In words. All that could be sent must still be taken, and all that was answered still be there."""
    before, after = _operations(old), _operations(new)
    for name, was in before.items():
        if (now := after.get(name)) is None:
            yield f"{name} is gone"
            continue
        if was["operationId"] != now["operationId"]:
            yield f"{name} has another operation id"
        for place, sent, old_schema, new_schema in _schemas(was, now):
            yield from _compare(f"{name} {place}", sent, old_schema, new_schema)


def _operations(document):
    def resolved(node):
        if isinstance(node, list):
            return [resolved(item) for item in node]
        if not isinstance(node, dict):
            return node
        target = document["components"]["schemas"][node["$ref"].split("/")[-1]] if "$ref" in node else {}
        return {key: resolved(value) for key, value in (target | node).items() if key != "$ref"}

    paths = resolved(document["paths"])
    return {
        f"{method.upper()} {path}": operation for path in paths for method, operation in paths[path].items()
    }


def _schemas(was, now):
    """(place, whether the client sends it, old schema, new schema or None)"""

    def parts(operation):
        parameters = {f"{item['in']} {item['name']}": item for item in operation.get("parameters", [])}
        yield "parameters", True, {
            "type": "object",
            "properties": {name: item["schema"] for name, item in parameters.items()},
            "required": [name for name, item in parameters.items() if item.get("required")],
        }  # fmt: skip
        for media_type, content in operation.get("requestBody", {}).get("content", {}).items():
            yield f"body {media_type}", True, content["schema"]
        for status, response in operation["responses"].items():
            yield status, False, {"type": "object", "properties": response.get("headers", {})}
            for media_type, content in response.get("content", {}).items():
                yield f"{status} {media_type}", False, content.get("schema", {})

    new_parts = {place: schema for place, _, schema in parts(now)}
    return [(place, sent, schema, new_parts.get(place)) for place, sent, schema in parts(was)]


def _compare(place, sent, old, new):
    if new is None:
        yield f"{place} is gone"
        return
    if sent and "default" in old and old["default"] != new.get("default"):
        yield f"{place} has another default"
    was, now = (
        {kind.get("type"): kind for kind in s.get("anyOf") or s.get("oneOf") or [s]} for s in (old, new)
    )
    for kind in was.keys() - now.keys() if sent else now.keys() - was.keys():
        yield f"{place} {'may no longer' if sent else 'may now'} be {kind}"
    for kind in was.keys() & now.keys():
        yield from _compare_within_type(place, sent, was[kind], now[kind])


def _compare_within_type(place, sent, old, new):
    was_required, now_required = set(old.get("required", [])), set(new.get("required", []))
    for name in now_required - was_required if sent else was_required - now_required:
        yield f"{place}.{name} {'is now required' if sent else 'may now be absent'}"
    if "enum" in new and (not set(old["enum"]) <= set(new["enum"]) if "enum" in old else sent):
        yield f"{place} has lost values"
    if sent:
        tighter = [key for key in LOWER_BOUNDS if key in new and (key not in old or new[key] > old[key])]
        tighter += [key for key in UPPER_BOUNDS if key in new and (key not in old or new[key] < old[key])]
        tighter += [key for key in ("pattern", "format") if key in new and new[key] != old.get(key)]
        yield from (f"{place} has a tighter {key}" for key in tighter)
    for name, schema in old.get("properties", {}).items():
        yield from _compare(f"{place}.{name}", sent, schema, new.get("properties", {}).get(name))
    for key in ("items", "additionalProperties"):
        if isinstance(old.get(key), dict):
            yield from _compare(f"{place}[]", sent, old[key], new.get(key) or None)


if __name__ == "__main__":
    document = current_document()
    if COMMITTED.exists() and (broken := list(breaking_changes(json.loads(COMMITTED.read_text()), document))):
        sys.exit("\n".join(["This would break clients:", *broken]))
    COMMITTED.write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n")
