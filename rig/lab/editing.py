"""Change a lab's settings key by key. The files keep their comments, and are saved only if good."""

import re
from collections.abc import MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Table

from ..config import Plan, Rig, SettingsError, expand, parse
from ..config.field_units import FieldUnit
from ..config.text import read_text, write_whole
from ..errors import InputError
from .folder import PLAN_FILE, RIG_FILE

Key = tuple[str | int, ...]  # the file, then the tables, the row from 0 if any, and the key
_TEXT_KEYS = ("name", "specimens")
_NO_UNIT = FieldUnit()


class Draft:
    """Both files of a lab, as they are being edited."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._saved = self._on_disk()
        self._documents = {}
        for name, text in self._saved.items():
            try:
                self._documents[name] = tomlkit.parse(text)
            except TOMLKitError as error:
                raise InputError(f"{folder / name}: {error}") from None

    @property
    def outdated(self) -> bool:
        """Whether something else has changed the files."""
        return self._on_disk() != self._saved

    def get(self, key: Key) -> Any:
        """None if it is not there."""
        found: Any = self._documents
        for part in key:
            if isinstance(part, str):
                found = found.get(_spelling(found, part))
            else:
                found = found[part] if part < len(found) else None
            if found is None:
                return None
        return found

    def text(self, key: Key, unit: FieldUnit = _NO_UNIT) -> str:
        """The value as one would type it in a field of this unit."""
        value = self.get(key)
        values = value if isinstance(value, list) else [] if value is None else [value]
        return ("; " if key[-1] == "specimens" else ", ").join(map(unit.shown, values))

    def set(self, key: Key, value: Any) -> None:
        """None removes the key."""
        if self.get(key[:-1]) is None:
            if value is None:
                return
            self.set(key[:-1], tomlkit.table())
        table = self.get(key[:-1])
        name = _spelling(table, str(key[-1]))
        if value is not None:
            remarks = [] if name in table else _closing_remarks(table)
            table[name] = value
            _restore(table, remarks)
        elif name in table:
            del table[name]
            if key[1:] == ("target", "quantity"):  # the rest means nothing without it
                self.set(key[:-1], None)

    def type_in(self, key: Key, text: str, many: bool = False) -> None:
        """Set a key from typed text, which for `many` is a list. Nothing removes it."""
        if key[-1] in _TEXT_KEYS:
            values: list[Any] = [part.strip() for part in (text.split(";") if many else [text])]
        else:
            parts = re.split(r";|,\s|,$", text) if many else [text]
            # In a list, 5,10 may be two values or one. Kept whole, it is refused.
            values = [_number(p.strip().replace(",", ", ") if many else p.strip()) for p in parts]
        values = [value for value in values if value != ""]
        old_name = self.get(key) if key[-1] == "name" else None
        self.set(key, None if not values else values if len(values) > 1 else values[0])
        if old_name is not None and values:
            self._rename(str(old_name), values[0])

    def rows(self, key: Key) -> int:
        return len(self.get(key) or ())

    def copy_row(self, key: Key, index: int) -> None:
        """Add a row like the one at `index`."""
        rows = self.get(key)
        row = rows[index].unwrap()
        if "name" in row:  # another specimen has a pluck test and a δ of its own
            row = {k: v for k, v in row.items() if k in ("diameter", "length")}
            row = {"name": f"specimen {len(rows) + 1}", **row}
        remarks = _closing_remarks(rows[-1])
        rows.append(row)
        _restore(rows[-1], remarks)

    def remove_row(self, key: Key, index: int) -> None:
        if len(rows := self.get(key)) > 1:
            remarks = _closing_remarks(rows[index])
            del rows[index]
            _restore(rows[max(index - 1, 0)], remarks)

    def specimen(self, name: str) -> Key:
        rows = (PLAN_FILE, "specimens")
        for index in range(self.rows(rows)):
            if self.get((*rows, index, "name")) == name:
                return (*rows, index)
        raise InputError(f"{self.folder / PLAN_FILE}: no specimen is named {name!r}")

    def problems(self) -> dict[Key, str]:
        """What is wrong, by the key or the table to which it belongs."""
        found, models = {}, []
        for name, model in ((RIG_FILE, Rig), (PLAN_FILE, Plan)):
            try:
                models.append(parse(model, self._documents[name].as_string(), Path(name)))
                if len(models) == 2:
                    expand(models[1], models[0])
            except SettingsError as error:
                for place, problem in error.problems:
                    parts = re.findall(r"\w+", place)
                    key = (name, *(int(part) - 1 if part.isdigit() else part for part in parts))
                    found.setdefault(key, f"{place}: {problem}" if place else problem)
        return found

    def save(self) -> None:
        if problems := self.problems():
            raise InputError("\n".join(f"{key[0]}: {text}" for key, text in problems.items()))
        if self.outdated:
            raise InputError(f"{self.folder}: its files were changed meanwhile; nothing was saved")
        for name, document in self._documents.items():
            if (text := document.as_string()) != self._saved[name]:
                write_whole(self.folder / name, text)
                self._saved[name] = text

    def _on_disk(self) -> dict[str, str]:
        return {name: read_text(self.folder / name) for name in (RIG_FILE, PLAN_FILE)}

    def _rename(self, old: str, new: str) -> None:
        for index in range(self.rows((PLAN_FILE, "points"))):
            key = (PLAN_FILE, "points", index, "specimens")
            if (names := self.get(key)) is not None:
                names = [names] if isinstance(names, str) else names
                if old in names:
                    self.set(key, [new if name == old else name for name in names])


def _closing_remarks(table: Any) -> list[Any]:
    """Take off the comments after a table's last key: they introduce the next table."""
    remarks = []
    while isinstance(table, Table) and table.value.body and table.value.body[-1][0] is None:
        remarks.insert(0, table.value.body.pop()[1])
    return remarks


def _restore(table: Any, remarks: list[Any]) -> None:
    for remark in remarks:
        table.add(remark)


def _spelling(table: MutableMapping[str, Any], key: str) -> str:
    return next((name for name in table if name.lower() == key.lower()), key)


def _number(text: str) -> int | float | str:
    if re.fullmatch(r"[-+]?\d{1,15}", text, re.ASCII):
        return int(text)
    return float(text) if re.fullmatch(r"[-+]?\d*\.\d+", text, re.ASCII) else text
