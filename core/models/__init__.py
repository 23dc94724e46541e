"""The pydantic models that the library, the stored JSON and OpenAPI share."""
