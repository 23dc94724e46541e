"""The one error type that input and requests raise."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any


class WindfitError(ValueError):
    """Something that the caller can mend.

    `code` is stable and `detail` names the cause and the remedy. Where a choice would settle it,
    `parameter` is the option to set and `candidates` are the values to choose from.
    """

    def __init__(
        self, code: str, detail: str, parameter: str | None = None, candidates: Sequence[str] = ()
    ) -> None:
        super().__init__(code, detail, parameter, candidates)  # lets the error cross a process boundary
        self.code = code
        self.detail = detail
        self.parameter = parameter
        self.candidates = list(candidates)

    def __str__(self) -> str:
        return self.detail


class LimitExceeded(WindfitError):  # noqa: N818
    """The input is larger than a limit allows."""


def reason_of(fault: Mapping[str, Any]) -> str:
    """The message of one of pydantic's errors, without the prefix that it gives our own."""
    return str(fault["msg"]).removeprefix("Value error, ")


def unknown_name(kind: str, name: str, known: Sequence[str]) -> WindfitError:
    close = get_close_matches(name[:100].lower(), known, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    detail = f"There is no {kind} named {name[:100]!r}.{hint} The choices are {', '.join(known)}."
    return WindfitError(f"unknown_{kind}", detail, candidates=known)
