"""The main window."""

from pathlib import Path

from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from ..rig.demo import PACE, save_demo_plot
from ..rig.engine import RunPlan
from ..rig.engine.messages import Ended, Message
from .background import Background
from .desk import Desk
from .header import Header
from .run_page import RunPage
from .welcome import Welcome
from .widgets import column


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("cylrig")
        self.resize(1280, 700)
        self._demo = self._closing = False
        self.desk = Desk(self)
        self.header = Header(self.desk)
        self.welcome, self.run_page = Welcome(self.desk, self.open_lab), RunPage(self.desk)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.run_page)
        centre, layout = QWidget(), column(self.header, self._pages)
        layout.setStretch(1, 1)
        centre.setLayout(layout)
        self.setCentralWidget(centre)
        menu = self.menuBar().addMenu("&Lab")
        choose = menu.addAction("&Choose another…", lambda: self._pages.setCurrentIndex(0))
        menu.addAction("&Quit", self.close)
        self.desk.running_changed.connect(choose.setDisabled)
        self.desk.heard.connect(self._hear)

    def open_lab(self, folder: Path, demo: bool = False) -> None:
        if self.desk.engine is not None or not self.desk.open(folder):
            return
        self._demo = demo
        self._pages.setCurrentIndex(1)
        if demo:
            self.header.set_pace(PACE)
            self.desk.start(RunPlan())

    def closeEvent(self, event: QCloseEvent) -> None:
        """The window stays until the motors have stopped and the file is closed."""
        if self.desk.engine is not None:
            self._closing = True
            self.desk.engine.stop("stopped because the window was closed")
            event.ignore()
        else:
            self.desk.release()

    def _hear(self, message: Message) -> None:
        lab = self.desk.lab
        if isinstance(message, Ended) and self._closing:
            self._closing = False
            if message.status != "failed":  # a failure must be read
                self.close()
        elif isinstance(message, Ended) and message.status == "complete" and self._demo and lab:
            Background(self, self.desk.complain).run(
                lambda: save_demo_plot(lab),
                lambda path: self.desk.said.emit(
                    f"The runs and this plot are in {path.parent}", "info"
                ),
            )
