"""Find the table in the first lines of a text: its header, its unit rows and where its readings begin."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, takewhile, zip_longest

from windfit.core.errors import WindfitError
from windfit.core.reading.cells import VALUES, Kind, kind_of, usual_kind
from windfit.core.reading.headers import Heading, name_columns
from windfit.core.reading.roles import TIME_ROLES, Role, role_of
from windfit.core.reading.separators import NONE, choose_separator, split
from windfit.core.reading.speed_units import is_unit, unit_in
from windfit.core.reading.vocabulary import VALUE, words

COMMENT = r"^\s*(#(\s|#|$|[A-Za-z][a-z]|(?i:yy|stn))|//\s|%\s|```)"
MOST_HEADER_ROWS = 6
MOST_COLUMNS = 5000
FEW_ROWS = 10


@dataclass(frozen=True)
class Layout:
    separator: str
    headings: list[Heading]
    preamble: list[str]
    """The lines above the header."""
    start: int
    """The number of lines above the readings."""
    sample: list[list[str]]
    """The first rows of readings."""


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    kinds: list[Kind]

    @property
    def values(self) -> int:
        return sum(kind in VALUES for kind in self.kinds)

    @property
    def is_label(self) -> bool:
        return not self.values and Kind.TEXT in self.kinds


def find_layout(lines: list[str], is_speed: Callable[[str], bool], start: int | None = None) -> Layout:
    """`is_speed` knows the name of a column of speeds, and `start` is given by a format that fixes it."""
    separator = choose_separator(lines)
    layout = _lay_out(lines, separator, is_speed, start)
    if separator == "," and _has_decimal_commas(layout):
        return _lay_out(lines, NONE, is_speed, start)
    return layout


def _lay_out(lines: list[str], separator: str, is_speed: Callable[[str], bool], start: int | None) -> Layout:
    rows = list(_rows(lines, separator))
    blocks = [list(block) for is_label, block in groupby(rows, lambda row: row.is_label) if not is_label]
    largest = max(blocks, key=lambda block: sum(row.values for row in block), default=[])
    if not any(row.values for row in largest):
        raise WindfitError("no_readings", "The file holds no table of numbers, so it is no wind series.")
    shape = _shape(largest)

    header, first = _find_header(rows, blocks[: blocks.index(largest) + 1], shape, is_speed)
    below = [row for row in rows if row.line > header.line] if header else []
    notes = list(takewhile(lambda row: row.line < start if start else _is_note(row, shape), below))
    if header:
        first = next(iter(below[len(notes) :]), first)
    sample = [row.cells for row in rows if row.line >= first.line and row.values]
    above = next((row.cells for row in rows if header and row.line == header.line - 1), [])
    headings = name_columns(
        lines[header.line] if header else "",
        header.cells if header else [],
        above,
        [row.cells for row in notes],
        sample or [first.cells],
        separator,
    )
    return Layout(separator, headings, lines[: (header or first).line], first.line, sample)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    """The rows that hold anything."""
    kind = cache(kind_of)
    joined = -1
    for number, line in enumerate(lines):
        if number <= joined:
            continue
        if line.count('"') % 2:  # a cell with line breaks, or else a stray quote
            ahead = enumerate(lines[number + 1 : number + 4], number + 1)
            joined = next((later for later, text in ahead if text.count('"') % 2), number)
            line = " ".join(lines[number : joined + 1])
        is_comment = re.match(COMMENT, line)
        cells = split(line.lstrip("#%/ ") if is_comment else line, separator)
        if len(cells) > MOST_COLUMNS:
            detail = f"Line {number + 1} has over {MOST_COLUMNS:,} cells. Put each reading on its own line."
            raise WindfitError("not_a_table", detail)
        if is_comment or _counts_months_or_years(cells):
            yield Row(number, cells, [Kind.TEXT] * max(1, len(cells)))
        elif any(cells):
            yield Row(number, cells, [kind(cell) for cell in cells])


def _counts_months_or_years(cells: list[str]) -> bool:
    """Whether this is the header `Year, 1, 2, ... 12` or `Month, 2001, 2002, ...`."""
    if not cells or any(map(str.isdigit, cells[0])):
        return False
    numbers = [cell for cell in cells if any(map(str.isdigit, cell))]
    are_years = len(set(numbers)) > 1 and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in numbers)
    return are_years or numbers == [str(month) for month in range(1, 13)]


def _shape(block: list[Row]) -> list[Kind]:
    """What each column of a usual row holds."""
    widths: Counter[int] = Counter()
    for row in block:
        widths[len(row.cells)] += row.values
    width = widths.most_common(1)[0][0]
    kinds = (row.kinds for row in block if len(row.cells) == width and row.values)
    return [usual_kind(column) for column in zip(*kinds, strict=True)]


def _fits(row: Row, shape: list[Kind]) -> bool:
    pairs = [pair for pair in zip_longest(row.kinds, shape, fillvalue=Kind.EMPTY) if pair[1] in VALUES]
    return any(kind == usual for kind, usual in pairs) and all(
        kind == usual or (kind, usual) == (Kind.EMPTY, Kind.NUMBER) for kind, usual in pairs
    )


def _find_header(
    rows: list[Row], blocks: list[list[Row]], shape: list[Kind], is_speed: Callable[[str], bool]
) -> tuple[Row | None, Row]:
    """The header, if there is one, and the first row that looks like the rest."""
    fitting = [fits for block in blocks if (fits := [row for row in block if _fits(row, shape)])]
    fitting = fitting or [blocks[-1]]
    header = _header_above(fitting[0][0], rows, shape, is_speed)
    if header and any(map(is_speed, header.cells)) and len(fitting[0]) > 1:
        return header, fitting[0][0]
    # A few lines of a preamble can look like readings; a header that names a speed settles it.
    passed = 0
    for earlier, later in zip(fitting, fitting[1:], strict=False):
        passed += len(earlier)
        if passed > FEW_ROWS:
            break
        better = _header_above(later[0], rows, shape, is_speed)
        if better and any(map(is_speed, better.cells)) and (not header or better.cells != header.cells):
            return better, later[0]
    return header, fitting[0][0]


def _header_above(
    first: Row, rows: list[Row], shape: list[Kind], is_speed: Callable[[str], bool]
) -> Row | None:
    """The best of the rows of names that stand together above `first`."""

    def known_names(row: Row) -> int:
        return any(map(is_speed, row.cells)) + any(role_of(cell) in TIME_ROLES for cell in row.cells)

    def could_be_header(row: Row) -> bool:
        if row.values:  # as in Date, 10, 20, 40
            return Kind.DATE not in row.kinds and Kind.TEXT in row.kinds and known_names(row) > 0
        return row.is_label

    def merit(row: Row) -> tuple[bool, int, bool, int, int]:
        as_wide = len(row.cells) >= len(shape)
        return (
            as_wide,
            known_names(row),
            not any(map(is_unit, row.cells)),
            sum(map(bool, row.cells)),
            row.line,
        )

    group: list[Row] = []
    for row in reversed([row for row in rows if row.line < first.line]):
        if group and (row.line < group[-1].line - 1 or len(group) == MOST_HEADER_ROWS):
            break
        if could_be_header(row):
            group.append(row)
    # A title fills only the first cell.
    is_list = len(shape) == 1 or all(kind is Kind.EMPTY for kind in shape[1:])
    headers = [row for row in group if any(row.cells[1:]) or (any(row.cells) and is_list)]
    if not headers and len(shape) == 2:
        headers = [row for row in group[:1] if len(row.cells) == 1 and is_speed(row.cells[0])]
    return max(headers, key=merit, default=None)


def _is_note(row: Row, shape: Sequence[Kind]) -> bool:
    """Whether a row below the header says more about the columns, as a row of units does."""
    if row.values:
        return False
    if len(shape) > 1:
        return row.is_label or all(re.fullmatch(r"[-=:_]*", cell) for cell in row.cells)
    cell = " ".join(row.cells)
    is_name = role_of(cell) is not Role.UNKNOWN or VALUE.fullmatch(words(cell))
    return row.is_label and bool(unit_in(cell) or is_name or re.match(r"[=(\[]", cell))


def _has_decimal_commas(layout: Layout) -> bool:
    """Whether `3,6` is one number, in a list that has no second column."""
    if not all(re.fullmatch(r"-?\d*(,\d+)?", ",".join(cells)) for cells in layout.sample):
        return False
    second = layout.headings[1] if len(layout.headings) > 1 else None
    return second is None or not second.is_named or is_unit(second.name)
