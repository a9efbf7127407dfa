"""The Help menu."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QMainWindow

from ..rig.version import version
from .crashes import log_file
from .widgets import button, column, label, row

_A_DAY = """\
Rig: choose the devices, ports, channels and limits, and check them.
Set up: enter the specimens and today's fluid.
Monitor: watch the signals and their spectra, work the motors, and record at will.
Calibrate: the balance first, then gauges, pluck tests and runs in air.
Plan: list the points, and see their forces and times.
Run: start the plan. After a stop it resumes.
Review: look at each run again, choose corrections, and save tables, figures or a report.
Loads: turn coefficients into design loads.

The whole manual is in the folder docs of cylrig's source."""
_KEYS = """\
Esc stops every motor, from anywhere in the window.
F5 answers a prompt. No other key starts a motor.
Ctrl+Z takes back the last change to the rig or the plan.

A number is in its field's unit, unless you give one: 3 in, 0.2 inH2O.
A list is typed as 5, 7.5, 10, and a range as 5 to 15 by 2.5.
In a spectrum, scroll to zoom and double-click to zoom out.
Point at a greyed button to see why it cannot be pressed."""


def add_help(window: QMainWindow) -> None:
    menu = window.menuBar().addMenu("&Help")
    menu.addAction("A lab &day", lambda: _show(window, "A lab day", _A_DAY)).setShortcut("F1")
    menu.addAction("&Keys and numbers", lambda: _show(window, "Keys and numbers", _KEYS))
    folder = QUrl.fromLocalFile(log_file().parent)
    menu.addAction("Open the folder of the error &log", lambda: QDesktopServices.openUrl(folder))
    about = f"cylrig {version()}, under the MIT licence."
    menu.addAction("&About", lambda: _show(window, "About cylrig", about))


def _show(window: QMainWindow, title: str, text: str) -> None:
    dialog = QDialog(window)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setLayout(column(label(text), row(None, button("Close", dialog.close))))
    dialog.show()
