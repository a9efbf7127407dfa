"""Results as numbers: the readouts of one run, and the table of many."""

import html
from collections.abc import Sequence

from PySide6.QtWidgets import (
    QAbstractItemView,
    QGridLayout,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ..analysis.result import Result
from ..rig.labels import OSCILLATING, STEADY, summary
from ..rig.labels import label as title
from .widgets import label


class Readouts(QWidget):
    """The headline numbers. One that the data do not support shows as a dash."""

    def __init__(self) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        self._cells = [(label(), label(scale=1.3, bold=True)) for _ in STEADY]
        for index, (name, value) in enumerate(self._cells):
            grid.addWidget(name, 0, index)
            grid.addWidget(value, 1, index)
            grid.setColumnStretch(index, 1)
        self._names = STEADY
        self.show_result(Result())

    @property
    def shown(self) -> dict[str, str]:
        return {name.text(): value.text() for name, value in self._cells}

    def expect(self, oscillating: bool) -> None:
        self._names = OSCILLATING if oscillating else STEADY
        self.show_result(Result())

    def show_result(self, result: Result) -> None:
        if result.quantities:
            self._names = OSCILLATING if "kc" in result else STEADY
        for name, (heading, value) in zip(self._names, self._cells, strict=True):
            heading.setText(title(name))
            value.setText(str(result[name]) if name in result else "–")


class ResultsTable(QTableWidget):
    """One row a run. Its warnings show in full as the row's tool tip."""

    def __init__(self) -> None:
        super().__init__()
        self.results: list[Result] = []
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setStretchLastSection(True)
        self.show_results([])

    def show_results(self, results: Sequence[Result]) -> None:
        self.results = list(results)
        heading, rows = summary(results)
        self.setColumnCount(len(heading))
        self.setHorizontalHeaderLabels(heading)
        self.setRowCount(len(rows))
        for row, (cells, result) in enumerate(zip(rows, results, strict=True)):
            tip = "".join(f"<p>{html.escape(warning.message)}</p>" for warning in result.warnings)
            for column, text in enumerate(cells):
                item = QTableWidgetItem(text)
                item.setToolTip(tip)
                self.setItem(row, column, item)
        self.resizeColumnsToContents()
