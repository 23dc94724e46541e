"""The one error type that input and requests raise."""

from collections.abc import Sequence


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
