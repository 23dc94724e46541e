"""Open a text as a table of unread cells, whose columns are described."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import median_high

import polars as pl

from windfit.core.errors import WindfitError
from windfit.core.reading.formats import WASP_TAB, Format, outline, recognise
from windfit.core.reading.spelling.roles import Role
from windfit.core.reading.spelling.vocabulary import OTHER_SUBJECT, SPEED, words
from windfit.core.reading.tables.columns import Column, describe_column
from windfit.core.reading.tables.headers import Heading
from windfit.core.reading.tables.layout import Layout, find_layout
from windfit.core.reading.tables.separators import SPACED_CELL, SPACES, choose_separator, split

LINE = "line"
"""The key of each row's line number."""
SHIFTED = "shifted"
"""The key of whether a row has so many or so few cells that they may stand in the wrong columns."""
SAMPLE_BYTES = 2**18
SAMPLE_LINES = 2000


@dataclass(frozen=True)
class Table:
    format: Format
    preamble: str
    """The lines above the header, with tabs between their cells."""
    columns: list[Column]
    scan: Callable[[bool], pl.LazyFrame]
    """The rows, as text under each column's key. The argument says whether quotes enclose cells."""
    is_stacked: bool = False
    """Whether months or parameters were stacked. A null cell is then in another column's row."""

    @property
    def has_other_subject(self) -> bool:
        """Whether the title speaks of gusts, rain or the like, and not of speeds."""
        title = words(self.preamble[:2000])
        return bool(OTHER_SUBJECT.search(title)) and not SPEED.search(title)

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def collect(self, query: Callable[[pl.LazyFrame], pl.LazyFrame]) -> pl.DataFrame:
        try:
            return query(self.scan(True)).collect(engine="streaming")
        except pl.exceptions.ComputeError:  # a stray quote, as in 5" of snow
            return query(self.scan(False)).collect(engine="streaming")


def open_table(text: bytes) -> Table:
    lines = _first_lines(text)
    overview = outline(lines)
    if re.search(WASP_TAB, overview):
        raise frequency_table()
    known = recognise(overview)
    if known.record:
        return _open_records(_with_commas(text, choose_separator(lines)), known, known.record)

    layout = find_layout(lines, known)
    separator = "\t" if layout.separator == SPACES else layout.separator
    preamble = "\n".join("\t".join(split(line, separator)).rstrip() for line in layout.preamble).strip()
    if layout.separator == SPACES:
        scan = partial(_scan_spaced, text, layout, known)
    else:
        scan = partial(_scan_separated, _without_space_before_quotes(text, layout), layout)
    table = Table(known, preamble, _describe(layout.headings, layout.sample, known, preamble), scan)
    return _unpack_column(table, *known.packed) if known.packed else table


def frequency_table() -> WindfitError:
    return WindfitError(
        "frequency_table",
        "The file is a frequency table or a power curve, not a series of readings. "
        "Give the readings that it was made from.",
    )


def _first_lines(text: bytes) -> list[str]:
    lines = text[:SAMPLE_BYTES].decode(errors="ignore").split("\n")
    if len(text) > SAMPLE_BYTES and len(lines) > 1:
        lines.pop()
    return [line.rstrip("\r") for line in lines[:SAMPLE_LINES]]


def _describe(
    headings: Sequence[Heading], sample: Sequence[Sequence[str]], known: Format, preamble: str
) -> list[Column]:
    columns = [
        describe_column(
            str(place), heading, [row[place] for row in sample if place < len(row)], known, preamble
        )
        for place, heading in enumerate(headings)
    ]
    return _tell_twins_apart(columns)


def _tell_twins_apart(columns: list[Column]) -> list[Column]:
    """Settle the names that mean two things: MM is a month or a minute, and DD a day or a direction."""
    roles = [column.role for column in columns]
    for place, column in enumerate(columns):
        name = column.name.lower().split(" #")[0]
        neighbours = {roles[near] for near in (place - 1, place + 1) if 0 <= near < len(roles)}
        if name == "dd" and Role.MONTH in neighbours and Role.DAY not in roles:
            roles[place] = Role.DAY
        elif name == "mm" and Role.HOUR in neighbours and roles.count(Role.MONTH) > 1:
            roles[place] = Role.MINUTE
        elif name in ("min", "mn") and Role.HOUR not in neighbours:
            roles[place] = Role.OTHER
    return [replace(column, role=role) for column, role in zip(columns, roles, strict=True)]


def _without_space_before_quotes(text: bytes, layout: Layout) -> bytes:
    padded = f'{layout.separator} "'.encode()
    return text.replace(padded, padded.replace(b" ", b"")) if padded in text[:SAMPLE_BYTES] else text


def _scan_separated(text: bytes, layout: Layout, quoted: bool) -> pl.LazyFrame:
    keys = [str(place) for place in range(len(layout.headings))]
    rows = pl.scan_csv(
        text,
        has_header=False,
        separator=layout.separator,
        quote_char='"' if quoted else None,
        skip_lines=layout.start,
        schema=dict.fromkeys([*keys, "beyond"], pl.String),
        truncate_ragged_lines=True,
        extra_columns="ignore",
        missing_columns="insert",
        row_index_name=LINE,
        row_index_offset=layout.start + 1,
    )
    # An unquoted decimal comma makes two cells of one number.
    ends_in_digits = pl.any_horizontal(pl.col(keys[-1], "beyond").str.contains(r"^\s*\d+\s*$"))
    overflows = pl.col("beyond").str.contains(r"\S") & ends_in_digits
    shifted = overflows.fill_null(False) if layout.separator == "," else pl.lit(False)
    return rows.with_columns(_stripped(pl.col(keys)), shifted.alias(SHIFTED))


def _scan_spaced(text: bytes, layout: Layout, known: Format, _quoted: bool) -> pl.LazyFrame:
    width, cells = len(layout.headings), pl.col("cells")
    rows = _scan_lines(text, layout.start).with_columns(cells=pl.col("text").str.extract_all(SPACED_CELL))
    # Publishers mark every gap, but elsewhere a blank cell moves its neighbours to the left.
    fewest = 0 if known.speeds else min(width, median_high(map(len, layout.sample)))
    return rows.with_columns(
        *(_stripped(cells.list.get(place, null_on_oob=True)).alias(str(place)) for place in range(width)),
        (cells.list.len() < fewest).alias(SHIFTED),
    )


def _with_commas(text: bytes, separator: str) -> bytes:
    """Records as they were before a spreadsheet saved them its own way."""
    swaps = bytes.maketrans(f",{separator}".encode(), b".,") if separator in ";\t" else None
    return text.translate(swaps, b'"')


def _open_records(text: bytes, known: Format, pattern: str) -> Table:
    record, lines = re.compile(pattern), _first_lines(text)
    matches = [record.match(line) for line in lines]
    start = next((number for number, match in enumerate(matches) if match), len(lines))
    preamble = "\n".join("\t".join(split(line, ",")) for line in lines[:start]).strip()
    sample = [[cell.strip() for cell in match.groups("")] for match in matches if match]
    headings = [Heading(name.replace("_", " ")) for name in record.groupindex]

    def scan(_quoted: bool) -> pl.LazyFrame:
        rows = _scan_lines(text, start).with_columns(pl.col("text").str.extract_groups(pattern))
        fields = (pl.col("text").struct.field(name) for name in record.groupindex)
        cells = (_stripped(field).alias(str(place)) for place, field in enumerate(fields))
        return rows.with_columns(*cells, pl.lit(False).alias(SHIFTED))

    return Table(known, preamble, _describe(headings, sample, known, ""), scan)


def _unpack_column(table: Table, name: str, pattern: str) -> Table:
    """Put the `speed` of a packed column in its place, and add its `direction`."""
    packed = next((column for column in table.columns if column.name.upper() == name), None)
    if packed is None:
        return table
    parts = pl.col(packed.key).str.extract_groups(f"^{pattern}").struct
    unpacked = parts.field("speed").alias(packed.key), parts.field("direction")
    direction = describe_column("direction", Heading(f"{name} direction"), [], table.format, "")
    return replace(
        table,
        columns=[*table.columns, direction],
        scan=lambda quoted: table.scan(quoted).with_columns(unpacked),
    )


def _scan_lines(text: bytes, start: int) -> pl.LazyFrame:
    return pl.scan_lines(text, name="text", row_index_name=LINE, row_index_offset=1).slice(start)


def _stripped(cells: pl.Expr) -> pl.Expr:
    return cells.str.strip_chars(" \t\r\xa0\u3000\"'=;")
