"""Runs tasks, in a Celery worker or an embedded pool, and recovers those that were dropped."""
