"""Start the window."""

import signal
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from .window import MainWindow


def main(folder: Path | None = None, *, demo: bool = False) -> int:
    """Show the window until it is closed. With `demo`, the lab's plan starts at once, sped up."""
    application = QApplication.instance() or QApplication(["cylrig"])
    QApplication.setStyle("Fusion")
    window = MainWindow()
    window.show()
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
    return application.exec()
