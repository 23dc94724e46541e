"""The OpenAPI document, and the parts of it that FastAPI cannot see in a route's signature."""

from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from windfit.api.problems import Problem
from windfit.api.submission import JobRequest
from windfit.core.reading.values import EXAMPLE

Schema = dict[str, Any]

BINARY: Schema = {"type": "string", "format": "binary"}
TEXT: Schema = {"type": "string"}
IMAGES: Schema = {"image/svg+xml": {"schema": BINARY}, "image/png": {"schema": BINARY}}

_EXAMPLE_FILE = "speed (m/s)\n" + "".join(f"{speed}\n" for speed in EXAMPLE["speeds"] if speed is not None)
FILE_BODIES: Schema = {
    "multipart/form-data": {
        "schema": {
            "type": "object",
            "title": "FileForm",
            "required": ["file"],
            "properties": {"file": {**BINARY, "description": "A wind file, as its publisher wrote it."}},
        }
    },
    "application/octet-stream": {"schema": BINARY, "example": _EXAMPLE_FILE},
}


def json_body(model_name: str) -> Schema:
    return {"application/json": {"schema": {"$ref": f"#/components/schemas/{model_name}"}}}


def takes(content: Schema) -> Schema:
    """Routes read their bodies themselves, to parse them away from the event loop."""
    return {"requestBody": {"required": True, "content": content}}


def header(name: str, description: str) -> Schema:
    return {name: {"description": description, "schema": TEXT}}


class App(FastAPI):
    def openapi(self) -> Schema:
        if self.openapi_schema:
            return self.openapi_schema
        document = super().openapi()
        _, extra = models_json_schema(
            [(JobRequest, "validation"), (Problem, "serialization")],
            ref_template="#/components/schemas/{model}",
        )
        schemas = extra["$defs"] | document["components"]["schemas"]
        document["components"]["schemas"] = dict(sorted(schemas.items()))
        return document
