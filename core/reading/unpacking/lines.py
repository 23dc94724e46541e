"""Mend text whose lines are not yet rows of cells."""

import re

from windfit.core.reading.unpacking.decoding import HEAD_BYTES

QUOTED_LINE = rb'(?m)^"((?:[^"\n]|"")*+)";*\r?$'


def as_rows(text: bytes) -> bytes:
    return _as_column(_unquoted(text))


def _unquoted(text: bytes) -> bytes:
    """A spreadsheet that took each line for one cell saves it in quotes. Other text stays as it is."""
    lines = text[:HEAD_BYTES].splitlines()[:20]
    if 2 * sum(bool(re.fullmatch(QUOTED_LINE, line)) for line in lines) <= len(lines):
        return text
    return re.sub(QUOTED_LINE, lambda line: line[1].replace(b'""', b'"'), text)


def _as_column(text: bytes) -> bytes:
    """A list of numbers typed on one line, with each on a line of its own. Other text stays as it is."""
    if not re.fullmatch(rb"\s*+[\d.][\d.,; \t]{15,}+\s*", text):
        return text
    if re.search(rb"[; \t][\d.]", text):  # commas that remain are decimal
        return text.replace(b", ", b"\n").translate(bytes.maketrans(b"; \t", b"\n\n\n"))
    return text.replace(b",", b"\n")
