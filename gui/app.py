"""Start the window."""

import signal
import sys
from pathlib import Path

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from .window import MainWindow


def main(folder: Path | None = None, *, demo: bool = False) -> int:
    """Show the window until it is closed. With `demo`, the lab's plan starts at once, sped up."""
    application = QApplication.instance() or QApplication(["cylrig"])
    QApplication.setStyle("Fusion")
    window = MainWindow()
    window.show()
    sys.excepthook = window.show_error
    assert isinstance(application, QApplication)
    application.commitDataRequest.connect(lambda _manager: window.end_session())
    if folder is not None:
        window.open_lab(folder, demo=demo)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: window.stop_and_close())
    # Python handles a signal only when it gets to run, which Qt's loop would never let it.
    pulse = QTimer(interval=100)
    pulse.timeout.connect(lambda: None)
    pulse.start()
    # Qt's objects must not be collected in whichever thread happens to set the collector off.
    _collector = GarbageCollector()
    return application.exec()
