"""The HTTP service: routes, schemas and the web page."""
