"""Look at finished runs again: another window, method or calibration. It needs no device."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from ...analysis.result import Result
from ...rig.export import save_results
from ...rig.labels import remarks, run_name
from ...rig.pictures import Picture
from ...rig.reduce import Choices
from ...rig.review import Review, together
from ..background import Background
from ..choices import ChoicesBar
from ..desk import Desk
from ..evidence import Evidence
from ..plots import OverviewPlot
from ..results import ResultList, ResultsTable
from ..widgets import Notice, button, choose_path, column, row, split

_MOST_OVERLAID = 5


class ReviewPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self.working = desk, Background(self, desk.complain)
        self._saving = Background(self, desk.complain)
        self._reviews: list[Review] = []
        self.pictures: dict[str, Picture] = {}
        self.filter = QLineEdit(placeholderText="Filter by specimen, point, warning or note")
        self.filter.textChanged.connect(self._show_results)
        self.table = ResultsTable(brief=True)
        self.table.itemSelectionChanged.connect(self._open)
        self.bad, self.note = (
            QCheckBox("Bad run"),
            QLineEdit(placeholderText="Add a note, then Enter"),
        )
        self.bad.clicked.connect(lambda bad: self._mark(bad=bad))
        self.note.returnPressed.connect(lambda: self._mark(note=self.note.text()))
        self.result, self.warnings = ResultList(), Notice()
        self.choices = ChoicesBar(desk, self._reduce)
        self.overview = OverviewPlot("Choose a run, or with Ctrl several to overlay.", self._reduce)
        self.evidence = Evidence()
        self.together = button(
            "Fit together", self._fit_together, "One Cd and Cm for the chosen runs"
        )
        figure = button(
            "Save figure…",
            lambda: choose_path(
                self, "Save the figure", self.save_figure, "PNG (*.png);;SVG (*.svg);;PDF (*.pdf)"
            ),
        )
        table = button(
            "Save table…",
            lambda: choose_path(
                self,
                "Save the table",
                self.save_table,
                "CSV (*.csv);;Excel (*.xlsx);;MATLAB (*.mat)",
            ),
        )
        self.report = button("Report", self._report, "Write report.html in the lab's folder")
        runs = column(
            row(self.filter, table, figure, self.report),
            self.table,
            row(self.bad, self.note, self.together),
        )
        left = split("review-left", [runs, self.result], (3, 2), vertical=True)
        plots = split("review-plots", [self.overview, self.evidence], (2, 3), vertical=True)
        right = column(self.choices, self.warnings, plots)
        right.setStretch(2, 1)
        self.setLayout(column(split("review", [left, right], (45, 55))))
        desk.results_changed.connect(self._show_results)

    def showEvent(self, _event: object) -> None:
        self._show_results()

    def save_figure(self, path: Path) -> None:
        """The chosen run's evidence; with several or none chosen, the campaign's plot."""
        pictures, results = list(self.pictures.values()), self._shown_results()

        def save() -> None:
            from ...rig.plots import save_campaign, save_picture

            save_picture(pictures[0], path) if len(pictures) == 1 else save_campaign(results, path)

        self._saving.run(save, lambda _: self._desk.said.emit(f"Saved {path}", "info"))

    def save_table(self, path: Path) -> None:
        results = self._shown_results()
        self._saving.run(
            lambda: save_results(results, path),
            lambda _: self._desk.said.emit(f"Saved {path}", "info"),
        )

    def _report(self) -> None:
        assert self._desk.lab is not None
        folder, path = self._desk.lab.folder, self._desk.lab.folder / "report.html"

        def write() -> None:
            from ...rig.campaign import reduce_campaign
            from ...rig.report import write_report

            write_report(reduce_campaign(folder), folder, path)

        def written(_: None) -> None:
            self._desk.said.emit(f"Saved {path}", "info")
            QDesktopServices.openUrl(QUrl.fromLocalFile(path))

        self._desk.said.emit("Writing the report…", "info")
        self._saving.run(write, written)

    def _shown_results(self) -> list[Result]:
        """Those in the table; a chosen run as it has just been reduced."""
        fresh = {p.result.details["file"]: p.result for p in self.pictures.values()}
        return [fresh.get(result.details["file"], result) for result in self.table.results]

    def _chosen(self) -> list[Path]:
        rows = self.table.selectionModel().selectedRows()
        return [Path(self.table.results[index.row()].details["file"]) for index in rows]

    def _show_results(self) -> None:
        if not self.isVisible():
            return
        words, chosen = self.filter.text().casefold().split(), self._chosen()
        shown = [
            result
            for result in self._desk.results.values()
            if all(word in _searched(result) for word in words)
        ]
        self.table.blockSignals(True)
        self.table.clearSelection()
        self.table.show_results(shown)
        flags = QItemSelectionModel.SelectionFlag
        for index, result in enumerate(shown):
            if Path(result.details["file"]) in chosen:
                cell = self.table.model().index(index, 0)
                self.table.selectionModel().select(cell, flags.Select | flags.Rows)
        self.table.blockSignals(False)
        if set(self._chosen()) != set(chosen) or not chosen:
            self._open()

    def _open(self) -> None:
        paths, held = self._chosen()[:_MOST_OVERLAID], {r.path: r for r in self._reviews}
        for widget in (self.bad, self.note):
            widget.setEnabled(bool(paths))
        self.working.run(lambda: [held.get(path) or Review(path) for path in paths], self._opened)

    def _opened(self, reviews: list[Review]) -> None:
        self._reviews = reviews
        self.together.setVisible(len(reviews) > 1 and reviews[0].oscillating)
        if reviews:
            self.choices.suit(reviews[0].oscillating)
        self.overview.show_review(reviews[0] if reviews else None)
        self._reduce()

    def _reduce(self) -> None:
        reviews, window = self._reviews, self.overview.window_chosen
        if (choices := self._choices()) is None:
            return

        def reduce() -> dict[str, Picture]:
            each = [
                replace(own, window=None if index else window) for index, own in enumerate(choices)
            ]
            pictures = [review.picture(own) for review, own in zip(reviews, each, strict=True)]
            return {
                f"{run_name(p.result)} {p.result.details['specimen'][:20]}": p for p in pictures
            }

        self.working.run(reduce, self._show_pictures)

    def _fit_together(self) -> None:
        reviews = self._reviews
        if choices := self._choices():
            self.working.run(
                lambda: {"together": together(reviews, choices[0])}, self._show_pictures
            )

    def _choices(self) -> list[Choices] | None:
        try:
            return [
                self.choices.chosen(review.specimen, review.simulated) for review in self._reviews
            ]
        except ValueError as error:
            self.warnings.say(str(error), "error")
            self.result.show_result(None)
            return None

    def _show_pictures(self, pictures: dict[str, Picture]) -> None:
        self.pictures = pictures
        self.evidence.show_pictures(pictures)
        result = next((picture.result for picture in pictures.values()), None)
        self.result.show_result(result)
        self.bad.setChecked(bool(result and result.details.get("bad")))
        lines = (
            [
                *(w.message for w in result.warnings),
                *remarks(result),
                *result.details.get("notes", ()),
            ]
            if result
            else []
        )
        self.warnings.say("\n".join(lines), "warning" if result and result.warnings else "info")

    def _mark(self, bad: bool | None = None, note: str = "") -> None:
        for path in self._chosen():
            self._desk.mark(path, bad=bad, note=note)
        self.note.clear()
        self._reduce()


def _searched(result: Result) -> str:
    details = [
        str(result.details.get(key, "")) for key in ("specimen", "condition", "status", "notes")
    ]
    return " ".join([run_name(result), *details, *result.codes]).casefold()
