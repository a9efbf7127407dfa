"""Change a lab's settings key by key. The files keep their comments, and are always good."""

import re
from pathlib import Path
from typing import Any

from ..config.field_units import FieldUnit
from ..config.text import read_text, write_whole
from ..errors import InputError
from .documents import Documents, Key
from .folder import PLAN_FILE, RIG_FILE

_TEXT_KEYS = ("name", "specimens", "port", "address", "server", "unit", "pattern")
_ESCAPED = ("query", "terminator")  # typed with \r and \n
_OF_ROWS = ("specimens", "points", "channels")
_NO_UNIT = FieldUnit()


class Draft:
    """Both files of a lab, with the changes that are `waiting` to be saved."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.waiting: dict[Key, Any] = {}
        self._unreadable: dict[Key, str] = {}  # why what was typed for a key is no value
        self._saved, self._before = self._on_disk(), list[dict[str, str]]()
        self._shown = Documents(self._saved, folder)

    @property
    def outdated(self) -> bool:
        """Whether something else has changed the files."""
        return self._on_disk() != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self.waiting or self._before)

    def catch_up(self) -> None:
        """Take the files as they now are. No undo may then take back what another has written."""
        self._saved, self._before = self._on_disk(), []
        self._shown = self._with(self.waiting)

    def get(self, key: Key) -> Any:
        """None if it is not there."""
        return self._shown.get(key)

    def text(self, key: Key, unit: FieldUnit = _NO_UNIT) -> str:
        """The value as one would type it in a field of this unit."""
        value = self.get(key)
        if key in self._unreadable:
            return str(value)
        if key[-1] in _ESCAPED:
            return str(value or "").replace("\r", "\\r").replace("\n", "\\n")
        values = value if isinstance(value, list) else [] if value is None else [value]
        return ("; " if key[-1] == "specimens" else ", ").join(map(unit.shown, values))

    def set(self, key: Key, value: Any) -> None:
        """None removes the key."""
        self._forget(key)
        self.waiting[key] = value
        self._shown = self._with(self.waiting)

    def type_in(self, key: Key, text: str, many: bool = False, unit: FieldUnit = _NO_UNIT) -> None:
        """Set a key from a field of this unit; for `many`, to a list. No text removes it."""
        if key[-1] in _ESCAPED:
            values: list[Any] = [text.replace("\\r", "\r").replace("\\n", "\n")]
        elif key[-1] in _TEXT_KEYS:
            values = [part.strip() for part in (text.split(";") if many else [text])]
        else:
            try:
                parts = unit.typed_list(text).split(";") if many else [unit.typed(text)]
            except ValueError as error:
                self.set(key, text)
                self._unreadable[key] = f"{key[-1]}: {error}"
                return
            values = [_number(part) for part in parts]
        values = [value for value in values if value != ""]
        self.set(key, None if not values else values if len(values) > 1 else values[0])

    def rows(self, key: Key) -> int:
        return len(self.get(key) or ())

    def copy_row(self, key: Key, index: int) -> None:
        """Add a row like the one at `index`, and save it."""
        self.save_what_is_good()
        (documents := self._with({})).copy_row(key, index)
        self._write(_checked(documents))

    def remove_row(self, key: Key, index: int) -> None:
        """It is saved at once, or refused. The last row stays."""
        self.save_what_is_good()
        if self.rows(key) > 1:
            (documents := self._with({})).remove_row(key, index)
            texts = _checked(documents)
            self._forget((*key, index))
            self.waiting = {_moved_up(k, key, index): v for k, v in self.waiting.items()}
            self._unreadable = {_moved_up(k, key, index): v for k, v in self._unreadable.items()}
            self._write(texts)

    def specimen(self, name: str) -> Key:
        rows = (PLAN_FILE, "specimens")
        for index in range(self.rows(rows)):
            if self.get((*rows, index, "name")) == name:
                return (*rows, index)
        raise InputError(f"{self.folder / PLAN_FILE}: no specimen is named {name!r}")

    def problems(self) -> dict[Key, str]:
        """What is wrong, by the key or the table to which it belongs."""
        found = self._shown.problems()
        for key in self._unreadable:
            found = {at: text for at, text in found.items() if at[: len(key)] != key}
        return self._unreadable | found

    def save(self) -> None:
        """Every change, or if one is bad, none."""
        if problems := self.problems():
            raise InputError("\n".join(f"{key[0]}: {text}" for key, text in problems.items()))
        self._save(dict(self.waiting))

    def save_what_is_good(self) -> None:
        """Changes may only be good together, so all are tried, then each table's, then each one."""
        tables = dict.fromkeys(map(_table_of, self.waiting))
        for start in dict.fromkeys([(), *tables, *self.waiting]):
            changes = {k: v for k, v in self.waiting.items() if k[: len(start)] == start}
            readable = changes and not changes.keys() & self._unreadable.keys()
            if readable and not self._with(changes).problems():
                self._save(changes)

    def drop_waiting(self) -> None:
        self._forget(())
        self._shown = self._with({})

    def undo(self) -> None:
        """Take back the last change that waits, or else the last that was saved."""
        if self.waiting:
            self._forget(list(self.waiting)[-1])
            self._shown = self._with(self.waiting)
        elif self._before:
            self._write(self._before[-1])
            del self._before[-2:]

    def _with(self, changes: dict[Key, Any]) -> Documents:
        documents = Documents(self._saved, self.folder)
        for key, value in changes.items():
            documents.set(key, value)
            # tomlkit loses track of a table's keys when they are removed and added in turn.
            documents = Documents(documents.texts, self.folder)
        return documents

    def _forget(self, start: Key) -> None:
        for changes in (self.waiting, self._unreadable):
            for key in [key for key in changes if key[: len(start)] == start]:
                del changes[key]

    def _save(self, changes: dict[Key, Any]) -> None:
        self._write(self._with(changes).texts)
        self.waiting = {key: value for key, value in self.waiting.items() if key not in changes}
        self._shown = self._with(self.waiting)

    def _write(self, texts: dict[str, str]) -> None:
        if self.outdated:
            raise InputError(f"{self.folder}: its files were changed meanwhile; nothing was saved")
        if texts != self._saved:
            self._before.append(dict(self._saved))
        for name, text in texts.items():
            if text != self._saved[name]:
                write_whole(self.folder / name, text)
                self._saved[name] = text
        self._shown = self._with(self.waiting)

    def _on_disk(self) -> dict[str, str]:
        return {name: read_text(self.folder / name) for name in (RIG_FILE, PLAN_FILE)}


def _checked(documents: Documents) -> dict[str, str]:
    if problems := documents.problems():
        raise InputError(f"That cannot be done, as then: {'; '.join(problems.values())}")
    return documents.texts


def _table_of(key: Key) -> Key:
    return key[:3] if key[1] in _OF_ROWS else key[:2]


def _moved_up(key: Key, rows: Key, removed: int) -> Key:
    row = key[len(rows)] if key[: len(rows)] == rows else None
    if isinstance(row, int) and row > removed:
        return (*rows, row - 1, *key[len(rows) + 1 :])
    return key


def _number(text: str) -> int | float | str:
    if re.fullmatch(r"[-+]?\d{1,15}", text, re.ASCII):
        return int(text)
    if re.fullmatch(r"0x[0-9a-fA-F]{1,4}", text):
        return int(text, 16)
    return float(text) if re.fullmatch(r"[-+]?\d*\.\d+", text, re.ASCII) else text
