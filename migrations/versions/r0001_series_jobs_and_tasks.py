"""Series, jobs and tasks."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "series",
        sa.Column("id", sa.Uuid, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("description", sa.Text, nullable=False),
        sa.Column("readings", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id", name="series_pkey"),
    )
    op.create_index("series_owner_id_idx", "series", ["owner", "id"])

    op.create_table(
        "jobs",
        sa.Column("id", sa.Uuid, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("completed", sa.Integer, nullable=False),
        sa.Column("total", sa.Integer, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("fingerprint", sa.Text),
        sa.Column("engine_version", sa.Text),
        sa.Column("error", sa.Text),
        sa.Column("options", sa.Text, nullable=False),
        sa.Column("series_ids", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="jobs_pkey"),
        sa.UniqueConstraint("owner", "idempotency_key", name="jobs_owner_idempotency_key_key"),
        sa.CheckConstraint("(status IN ('queued', 'running')) = (finished_at IS NULL)", name="jobs_end_once"),
        sa.CheckConstraint("(status = 'failed') = (error IS NOT NULL)", name="jobs_fail_with_a_reason"),
    )
    op.create_index("jobs_owner_id_idx", "jobs", ["owner", "id"])
    op.create_index("jobs_status_owner_idx", "jobs", ["status", "owner"])

    op.create_table(
        "tasks",
        sa.Column("job_id", sa.Uuid, nullable=False),
        sa.Column("position", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("series_id", sa.Uuid, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("work_seconds", sa.Double, nullable=False),
        sa.Column("turn", sa.Double, nullable=False),
        sa.Column("completed", sa.Integer, nullable=False),
        sa.Column("total", sa.Integer, nullable=False),
        sa.Column("attempt", sa.Integer, nullable=False),
        sa.Column("losses", sa.Integer, nullable=False),
        sa.Column("lease_ends_at", sa.Double),
        sa.Column("no_fits", sa.Text),
        sa.Column("samples", sa.LargeBinary),
        sa.PrimaryKeyConstraint("job_id", "position", name="tasks_pkey"),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="tasks_job_id_fkey", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["series_id"], ["series.id"], name="tasks_series_id_fkey"),
        sa.CheckConstraint("(status = 'running') = (lease_ends_at IS NOT NULL)", name="tasks_run_on_a_lease"),
        sa.CheckConstraint(
            "(status = 'succeeded') = (samples IS NOT NULL)", name="tasks_succeed_with_samples"
        ),
    )
    op.create_index("tasks_status_turn_job_id_idx", "tasks", ["status", "turn", "job_id"])
    op.create_index("tasks_series_id_idx", "tasks", ["series_id"])
