"""What all models have in common."""

from pydantic import BaseModel, ConfigDict, Field


class Input(BaseModel):
    """A model that a caller writes, in which a misspelt field is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


class Output(BaseModel):
    """A model that windfit writes, in which every field is present and none is NaN."""

    model_config = ConfigDict(
        allow_inf_nan=False, use_attribute_docstrings=True, json_schema_serialization_defaults_required=True
    )


class Notice(Output):
    """A warning: something to know before trusting the numbers."""

    code: str = Field(examples=["unit_assumed"])
    """A stable name for this kind of warning."""
    message: str
    """The cause and the remedy, in words."""
