"""The main window."""

from pathlib import Path

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QTabWidget, QWidget

from ..rig.engine import RunPlan
from ..rig.engine.messages import Ended, Message
from ..rig.report.demo import save_demo_plot
from .background import Background
from .desk import Desk
from .header import PACE, Header
from .importing import FileDialog
from .memory import Memory
from .pages.calibrate import CalibratePage
from .pages.loads import LoadsPage
from .pages.plan import PlanPage
from .pages.review import ReviewPage
from .pages.run import RunPage
from .pages.setup import SetupPage
from .pages.welcome import Welcome
from .theme import THEMES, apply_theme
from .widgets import choose_path, column


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("cylrig")
        self.resize(1280, 700)
        self.setAcceptDrops(True)
        self._demo = self._closing = False
        self.desk = Desk(self)
        self.desk.opened.connect(self._forget_work)
        self.header = Header(self.desk)
        self.memory, self._plotting = Memory(), Background(self, self.desk.complain)
        self.welcome = Welcome(self.desk, self.memory, self.open_lab, self.choose_file)
        self.setup_page, self.calibrate_page = SetupPage(self.desk), CalibratePage(self.desk)
        self.plan_page, self.run_page = PlanPage(self.desk), RunPage(self.desk)
        self.review_page, self.tabs = ReviewPage(self.desk), QTabWidget()
        self.loads_page = LoadsPage(self.desk)
        for title, page in (
            ("Set up", self.setup_page),
            ("Calibrate", self.calibrate_page),
            ("Plan", self.plan_page),
            ("Run", self.run_page),
            ("Review", self.review_page),
            ("Loads", self.loads_page),
        ):
            self.tabs.addTab(page, title)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.tabs)
        centre, layout = QWidget(), column(self.header, self._pages)
        layout.setStretch(1, 1)
        layout.setContentsMargins(6, 4, 6, 4)
        centre.setLayout(layout)
        self.setCentralWidget(centre)
        menu = self.menuBar().addMenu("&Lab")
        choose = menu.addAction("&Choose another…", lambda: self._pages.setCurrentIndex(0))
        menu.addAction("&Analyse a file…", self.choose_file)
        menu.addAction("&Quit", self.close)
        view = self.menuBar().addMenu("&View")
        for name in THEMES:
            view.addAction(f"&{name} colours", lambda chosen=name: self.set_theme(chosen))
        self.set_theme(self.memory.theme)
        self.memory.restore_layout(self)
        self.desk.running_changed.connect(choose.setDisabled)
        self.desk.heard.connect(self._hear)

    def set_theme(self, name: str) -> None:
        apply_theme(name)
        self.memory.theme = name

    def open_lab(self, folder: Path, demo: bool = False) -> None:
        if self.desk.engine is not None or not self.desk.open(folder):
            return
        self._demo = demo
        assert self.desk.lab is not None
        self.memory.opened(self.desk.lab.folder)
        self.tabs.setCurrentWidget(
            self.run_page if self.desk.lab.rig.calibrations else self.setup_page
        )
        self._pages.setCurrentIndex(1)
        if demo:
            self.header.set_pace(PACE)
            self.desk.start(RunPlan())

    def choose_file(self) -> None:
        choose_path(self, "Analyse a file", self.open_file, file=True)

    def open_file(self, path: Path) -> None:
        FileDialog(self, path).show()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """A folder is a lab, and a file is a record."""
        for url in [url for url in event.mimeData().urls() if url.isLocalFile()][:4]:
            path = Path(url.toLocalFile())
            self.open_lab(path) if path.is_dir() else self.open_file(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.desk.engine is not None:
            question = "The rig is in use. Closing stops it, and aborts any run under way."
            self.desk.doubted.emit(question, "Stop and close", self.stop_and_close)
            event.ignore()
        else:
            self.memory.keep_layout(self)
            self.desk.release()

    def stop_and_close(self) -> None:
        """The window stays until the motors have stopped and the file is closed."""
        if self.desk.engine is None:
            self.close()
        else:
            self._closing = True
            self.desk.engine.stop("stopped because the window was closed")

    def end_session(self) -> None:
        """The user is logging off, and the system goes on as soon as this returns."""
        if self.desk.engine is not None:
            self._closing = True
            self.desk.engine.stop("stopped because the user logged off")
            self.desk.engine.close()

    def _forget_work(self) -> None:
        """What was begun for one lab must not show in the next."""
        for work in (*self.tabs.findChildren(Background), self._plotting):
            work.forget()

    def _hear(self, message: Message) -> None:
        lab = self.desk.lab
        if isinstance(message, Ended) and self._closing:
            self._closing = False
            if message.status != "failed":  # a failure must be read
                self.close()
        elif isinstance(message, Ended) and message.status == "complete" and self._demo and lab:
            self._plotting.run(
                lambda: save_demo_plot(lab),
                lambda path: self.desk.said.emit(
                    f"The runs and this plot are in {path.parent}", "info"
                ),
            )
