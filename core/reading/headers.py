"""Give each column a name of its own, from the rows of a header."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate

from windfit.core.reading.cells import Kind, kind_of
from windfit.core.reading.roles import TIME_ROLES, role_of
from windfit.core.reading.separators import SPACES
from windfit.core.reading.speed_units import is_unit
from windfit.core.reading.wording import tidy

# Words that go on with the name before them, in a header that only spaces divide.
CONTINUATION = re.compile(r"(?i)[(\[].*|.*[)\]]|speed|direction|dir|gusts?|at|d[eou]l?|vento?|viento|[\d.]*m")


@dataclass(frozen=True)
class Heading:
    name: str
    note: str = ""
    """What the rows below the name add, such as a unit."""
    is_named: bool = True


def name_columns(
    line: str,
    names: list[str],
    above: list[str],
    below: list[list[str]],
    sample: list[list[str]],
    separator: str,
) -> list[Heading]:
    """`names` are the cells of the header's `line`, with the row `above` and the rows `below` it."""
    widths = Counter(map(len, sample))
    width = widths.most_common(1)[0][0]
    first = next(cells for cells in sample if len(cells) == width)
    if separator == SPACES and names:
        names = _regroup(line, names, first, max(widths))
        below = [row for row in below if len(row) == len(names)] + _units_of_spaced(below, names)
    elif len(names) == width - 1 > 0 and _has_row_names(names, sample):
        names, below = ["", *names], [["", *row] for row in below]
    width = len(names) if separator == "," and len(names) > 1 else max(width, len(names))

    # A bare number under a name is a height, as in an .srw file.
    notes = [[f"{cell}m" if kind_of(cell) is Kind.NUMBER else cell for cell in row] for row in below]
    names, above, *notes = (row + [""] * (width - len(row)) for row in [names, above, *notes])
    last_notes = notes[-1] if notes else [""] * width
    # A merged cell names the columns to its right too.
    names = [name or (span if note else "") for name, span, note in zip(names, _spans(names), last_notes)]
    repeated = {name for name, count in Counter(names).items() if name and count > 1}
    names = [
        (f"{name} {note}" if note and not is_unit(note) else f"{span} {name}") if name in repeated else name
        for name, span, note in zip(names, _spans(above), last_notes, strict=False)
    ]
    unique = _numbered([tidy(name) or f"column {place}" for place, name in enumerate(names, 1)])
    return [
        Heading(name, " ".join(row[place] for row in notes), bool(names[place]))
        for place, name in enumerate(unique)
    ]


def _regroup(line: str, words: list[str], first: list[str], widest: int) -> list[str]:
    """The names in a header of words, one for each cell of the `first` row, or none if they do not match."""
    phrases: list[str] = []
    for word in words:
        goes_on = (
            phrases and (is_unit(word) or CONTINUATION.fullmatch(word)) and not _is_whole(phrases[-1], word)
        )
        phrases.append(f"{phrases.pop()} {word}" if goes_on else word)
    kinds = [kind_of(cell) for cell in first]
    for names in [re.split(r"\s{2,}|\t", line.strip("# \t")), phrases, words]:
        if len(names) in (len(first), widest) and (len(names) > 1 or len(first) == 1):
            return names
        if len(names) == len(first) - 1 and Kind.CLOCK in kinds[1:] and role_of(names[0]) in TIME_ROLES:
            place = kinds.index(Kind.CLOCK)
            if role_of(names[min(place, len(names) - 1)]) not in TIME_ROLES:  # one name for date and time
                return [*names[:place], "time of day", *names[place:]]
    return []


def _is_whole(phrase: str, next_word: str) -> bool:
    """Whether `Speed` or `Direction` begins a new name after `phrase`."""
    qualifier = re.search(r"(?i)\b(wind|mean|avg|average|max|min|gust)\.?$", phrase)
    return next_word.lower() in ("speed", "direction", "dir", "gust", "gusts") and not qualifier


def _units_of_spaced(below: list[list[str]], names: list[str]) -> list[list[str]]:
    """A unit row with gaps cannot be lined up, but its one unit of speed must be that of the speeds."""
    units = {cell for row in below if len(row) != len(names) for cell in row if is_unit(cell)}
    return [[*units] * len(names)] if len(units) == 1 else []


def _has_row_names(names: list[str], sample: list[list[str]]) -> bool:
    """Whether the first column has no cell in the header, as R writes it."""
    starts = [cells[0] for cells in sample[:5]]
    counts_rows = len(starts) > 2 and starts == [str(number + 1) for number in range(len(starts))]
    is_dated = kind_of(starts[0]) is Kind.DATE and role_of(names[0]) not in TIME_ROLES
    return is_dated or (counts_rows and (len(names) > 1 or "." in sample[0][-1]))


def _spans(cells: list[str]) -> list[str]:
    return list(accumulate(cells, lambda left, cell: cell or left))


def _numbered(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(name if seen[name] == 1 else f"{name[:190]} #{seen[name]}")
    return numbered
