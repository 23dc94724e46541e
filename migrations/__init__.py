"""Alembic revisions: one history for PostgreSQL and SQLite."""
