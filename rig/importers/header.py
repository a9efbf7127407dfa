"""Find the columns' names and units among the lines above a table."""

import re
from collections.abc import Sequence

from .cells import Dialect

_UNIT = re.compile(
    r"\[.*\]|\(.*\)|-|%|1|[munµkc]?(?:s|m|N|V|Pa|Hz|g|Nm|N.m)(?:/(?:s|V|m)(?:\^?2|²)?)?"
    r"|sec|seconds?|min|in|ft|ft/s|lbf|lb|kgf|deg|degC|°C|rad|volts?|newtons?|inH2O",
    re.IGNORECASE,
)


def column_labels(
    above: Sequence[str], dialect: Dialect, width: int, comments: tuple[str, ...], spare: int | None
) -> tuple[list[str], list[str]]:
    """A label and a unit for each column, empty where the file gives none.

    `spare` is a column that may lack a name: an index, or the empty one after a last delimiter.
    """
    found = []
    for line in reversed(above[-20:]):
        bare = line.lstrip("".join(comments) + " ") if line.lstrip().startswith(comments) else line
        if (cells := _cells(bare, dialect, width, spare)) is not None:
            found.append(cells)
    blank = [""] * width
    if len(found) > 1 and _are_units(found[0]) and all(found[1][1:-1]):
        return found[1], [re.sub(r"^[\[(]|[\])]$", "", unit) for unit in found[0]]
    # Below the names there may be a remark, padded by a spreadsheet to the same width.
    named = [cells for cells in found if 2 * sum(map(bool, cells)) > width or width == 2]
    return named[0] if named else blank, blank


def _cells(line: str, dialect: Dialect, width: int, spare: int | None) -> list[str] | None:
    if not re.search(r"[^\s\-=_+*|,;]", line):
        return None  # a rule
    ways = [dialect.split(line)]
    if dialect.delimiter in (None, "\t"):
        ways.append(re.split(r"\s{2,}|\t", line.strip()))
        ways.append(re.findall(r"\S+(?:\s+[\[(][^\])]*[\])])?", line))
        ways.append([cell.strip() for cell in line.split(",")])
    if width == 1:
        ways.append([line.strip()])
    for cells in ways:
        if len(cells) >= width and not any(cells[width:]):
            return cells[:width]
    if spare is not None and len(ways[0]) == width - 1:
        return [*ways[0][:spare], "", *ways[0][spare:]]
    return None


def _are_units(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell]
    timed = cells[0].lower() in ("s", "sec", "ms", "seconds")
    return timed or 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in given) > len(given)
