"""Small widgets. Text from users and devices is always shown as plain text."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QBoxLayout,
    QFileDialog,
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

# Each has its own text colour, so that it reads the same in a light and a dark theme.
TONES = {
    "info": ("#d7ebf7", "#0b2e45"),
    "warning": ("#ffe9b0", "#4a3500"),
    "error": ("#fbd5c4", "#571c00"),
}
LIVE = "rig_is_live"  # a property of the application, while the engine runs
_OWN_TIP = "own_tip"
FIGURES = "PNG (*.png);;SVG (*.svg);;PDF (*.pdf)"
TABLES = "CSV (*.csv);;Excel (*.xlsx);;MATLAB (*.mat)"


def tone_style(tone: str) -> str:
    return "background: {}; color: {};".format(*TONES[tone])


def tint(item: QTableWidgetItem, tone: str) -> None:
    """Colour a cell, or with no tone leave it to the theme."""
    roles = (Qt.ItemDataRole.BackgroundRole, Qt.ItemDataRole.ForegroundRole)
    for index, role in enumerate(roles):
        item.setData(role, QColor(TONES[tone][index]) if tone else None)


def label(text: str = "", *, wrap: bool = False, scale: float = 1.0, bold: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if scale != 1 or bold:
        font = made.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        made.setFont(font)
    return made


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def motion_button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """For what may start a motor. It never has the keyboard, so no typing can press it."""
    made = button(text, action, tip)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return made


def drop_down(opener: QPushButton, menu: QMenu) -> None:
    """Qt's own way runs the menu in a loop of its own, under which the page may change."""
    opener.setText(f"{opener.text()} ▾")
    opener.setAutoDefault(False)
    opener.clicked.connect(lambda: menu.popup(opener.mapToGlobal(opener.rect().bottomLeft())))


def allow(why_not: str, *widgets: QWidget) -> None:
    """Enable these; or given a reason, disable them and show it as their tool tip."""
    for widget in widgets:
        if widget.property(_OWN_TIP) is None:
            widget.setProperty(_OWN_TIP, widget.toolTip())
        widget.setEnabled(not why_not)
        widget.setToolTip(why_not or widget.property(_OWN_TIP))


def scrolling(content: QWidget) -> QScrollArea:
    made = QScrollArea(widgetResizable=True)
    made.setFrameShape(QFrame.Shape.NoFrame)
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setWidget(content)
    return made


def row(*items: QWidget | QBoxLayout | None) -> QHBoxLayout:
    """Side by side; None is a gap that stretches."""
    layout = QHBoxLayout()
    _fill(layout, items)
    return layout


def column(*items: QWidget | QBoxLayout | None) -> QVBoxLayout:
    """One above another; None is a gap that stretches."""
    layout = QVBoxLayout()
    _fill(layout, items)
    return layout


def panel(layout: QBoxLayout) -> QWidget:
    """A layout as a widget with no margin of its own."""
    made = QWidget()
    layout.setContentsMargins(0, 0, 0, 0)
    made.setLayout(layout)
    return made


def group(title: str, layout: QBoxLayout) -> QGroupBox:
    made = QGroupBox(title)
    made.setLayout(layout)
    return made


def split(
    name: str, parts: Sequence[QWidget | QBoxLayout], shares: Sequence[int], vertical: bool = False
) -> QSplitter:
    """Parts that the user can resize. The window remembers their sizes by `name`."""
    way = Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal
    made = QSplitter(way, childrenCollapsible=False)
    made.setObjectName(name)
    for part in parts:
        made.addWidget(part if isinstance(part, QWidget) else panel(part))
    made.setSizes([10_000 * share // sum(shares) for share in shares])
    return made


def choose_path(
    parent: QWidget,
    title: str,
    chosen: Callable[[Path], object],
    save: str = "",
    file: bool = False,
) -> None:
    """Ask for a folder, a `file`, or one to `save` by name filters. Not modal, so Stop works."""
    dialog = QFileDialog(parent, title)
    # The system's own chooser would keep Esc to itself, and cannot hold a Stop button.
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog, bool(_application().property(LIVE)))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if save:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilter(save)
        dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(_suffix(text)))
        dialog.setDefaultSuffix(_suffix(save))
    else:
        dialog.setFileMode(
            QFileDialog.FileMode.ExistingFile if file else QFileDialog.FileMode.Directory
        )
    dialog.fileSelected.connect(lambda name: chosen(Path(name)))
    dialog.show()


def _application() -> QCoreApplication:
    application = QCoreApplication.instance()
    assert application is not None
    return application


def _suffix(name_filter: str) -> str:
    return name_filter.partition("*.")[2].partition(")")[0]


def _fill(layout: QBoxLayout, items: tuple[QWidget | QBoxLayout | None, ...]) -> None:
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
