"""Forms and tables that edit the lab's files. A good change is saved at once."""

import html
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ..rig.config.field_units import FieldUnit
from ..rig.lab.editing import Draft, Key
from .desk import Desk
from .widgets import Notice, button, column, label, row, tint, tone_style


class Field(NamedTuple):
    """A key's last part, its name, and an example. `many` takes a list; `choices` one of them."""

    key: str
    name: str
    written_unit: str = ""
    example: str = ""
    many: bool = False
    choices: tuple[str, ...] = ()
    switch: bool = False

    @property
    def unit(self) -> FieldUnit:
        return FieldUnit(self.written_unit)

    @property
    def title(self) -> str:
        return self.unit.title(self.name)

    def type_into(self, draft: Draft, key: Key, text: str) -> None:
        draft.type_in(
            key, self.unit.typed_list(text) if self.many else self.unit.typed(text), self.many
        )


class _Editor(QWidget):
    """Shows, under itself, what is wrong with its part of the files."""

    def __init__(self, desk: Desk, table: Key) -> None:
        super().__init__()
        self._desk, self._table, self.errors = desk, table, Notice()
        desk.draft_changed.connect(self.refresh)
        desk.running_changed.connect(self.setDisabled)

    def refresh(self) -> None:
        raise NotImplementedError

    def _problem(self, key: Key) -> str:
        return next((text for at, text in self._desk.problems.items() if at[: len(key)] == key), "")

    def _show_errors(self, keys: Sequence[Key]) -> None:
        problems = self._desk.problems.items()
        own = [text for at, text in problems if any(at[: len(key)] == key for key in keys)]
        self.errors.say("\n".join(own), "error")


class SettingsForm(_Editor):
    """The keys of one table."""

    def __init__(self, desk: Desk, table: Key, fields: Sequence[Field]) -> None:
        super().__init__(desk, table)
        self.inputs: dict[str, QLineEdit | QComboBox | QCheckBox] = {}
        self._form, self._fields = QFormLayout(), {field.key: field for field in fields}
        for field in fields:
            if field.switch:
                tick = self.inputs[field.key] = QCheckBox()
                tick.setToolTip(field.example)
                tick.clicked.connect(lambda on, key=field.key: self._switched(key, on))
            elif field.choices:
                box = self.inputs[field.key] = QComboBox()
                box.addItems(list(field.choices))
                box.textActivated.connect(lambda text, key=field.key: self._typed(key, text))
            else:
                line = self.inputs[field.key] = QLineEdit(placeholderText=field.example)
                line.editingFinished.connect(lambda k=field.key, e=line: self._typed(k, e.text()))
            self._form.addRow(label(field.title), self.inputs[field.key])
        layout = column(self.errors)
        layout.insertLayout(0, self._form)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_only(self, keys: Sequence[str]) -> None:
        for key, widget in self.inputs.items():
            self._form.setRowVisible(widget, key in keys)

    def refresh(self) -> None:
        if (draft := self._desk.draft) is None:
            return
        for name, widget in self.inputs.items():
            key = (*self._table, name)
            text, wrong = draft.text(key, self._fields[name].unit), self._problem(key)
            if isinstance(widget, QCheckBox):
                widget.setChecked(bool(draft.get(key)))
            elif isinstance(widget, QComboBox):
                widget.setCurrentIndex(max(widget.findText(text), 0))
            else:
                widget.setText(text)
                widget.setStyleSheet(tone_style("error") if wrong else "")
        whole = [self._table] if len(self._table) > 1 else []
        self._show_errors(whole or [(*self._table, name) for name in self.inputs])

    def _typed(self, name: str, text: str) -> None:
        key, field = (*self._table, name), self._fields[name]
        if self._desk.draft is not None and text != self._desk.draft.text(key, field.unit):
            self._desk.edit(lambda draft: field.type_into(draft, key, text))

    def _switched(self, name: str, on: bool) -> None:
        self._desk.edit(lambda draft: draft.set((*self._table, name), on or None))


class SettingsTable(_Editor):
    """A list of tables, one a row."""

    def __init__(self, desk: Desk, table: Key, noun: str, hint: str) -> None:
        super().__init__(desk, table)
        self.fields: Sequence[Field] = ()
        self.cells = QTableWidget()
        self.cells.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.cells.itemChanged.connect(self._typed)
        self.add = button(
            f"Add a {noun}", lambda: desk.edit(lambda d: d.copy_row(table, self._row()))
        )
        self.remove = button(
            "Remove", lambda: desk.edit(lambda d: d.remove_row(table, self._row()))
        )
        foot = row(self.add, self.remove, label(hint, wrap=True))
        foot.setStretch(2, 1)
        layout = column(self.cells, self.errors, foot)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def refresh(self) -> None:
        if (draft := self._desk.draft) is None:
            return
        self.cells.blockSignals(True)
        self.cells.setColumnCount(len(self.fields))
        self.cells.setHorizontalHeaderLabels([f.title.replace(" [", "\n[") for f in self.fields])
        self.cells.setRowCount(draft.rows(self._table))
        for index in range(self.cells.rowCount()):
            for place, field in enumerate(self.fields):
                key = (*self._table, index, field.key)
                if (item := self.cells.item(index, place)) is None:
                    self.cells.setItem(index, place, item := QTableWidgetItem())
                wrong = self._problem(key)
                item.setText(draft.text(key, field.unit))
                item.setToolTip(f"<p>{html.escape(wrong or field.example or item.text())}</p>")
                tint(item, "error" if wrong else "")
        self.cells.blockSignals(False)
        self.remove.setEnabled(self.cells.rowCount() > 1)
        self._show_errors([self._table])

    def _row(self) -> int:
        current = self.cells.currentRow()
        return current if current >= 0 else self.cells.rowCount() - 1

    def _typed(self, item: QTableWidgetItem) -> None:
        field, text = self.fields[item.column()], item.text()
        key = (*self._table, item.row(), field.key)
        self._desk.edit(lambda draft: field.type_into(draft, key, text))
