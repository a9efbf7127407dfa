"""Messages for the user. One that has its room set aside never moves anything as it appears."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from ..rig.report.window_words import for_the_window
from .widgets import label, row, scrolling, tone_style


class Notice(QFrame):
    """A coloured strip with a message and any buttons. It is hidden while it has no message.

    Given a number of `lines` it is always so high, and scrolls.
    """

    def __init__(self, *extras: QWidget, lines: int | None = None) -> None:
        super().__init__()
        self.setObjectName("notice")
        self._label, self._text = label(wrap=True), ""
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self._label if lines is None else scrolling(self._label), *extras)
        layout.setStretch(0, 1)
        layout.setContentsMargins(8, 2, 4, 2)
        self.setLayout(layout)
        if lines is not None:
            self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 8)
            policy = self.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            self.setSizePolicy(policy)
        self.hide()

    @property
    def text(self) -> str:
        return self._text

    def say(self, text: str, tone: str = "info") -> None:
        self._write(text, tone_style(tone))
        self.setVisible(bool(text))

    def _write(self, text: str, colours: str) -> None:
        self._text = for_the_window(text)
        self._label.setText(self._text)
        inner = "#notice > QLabel, QScrollArea, QScrollArea > QWidget > QLabel"
        style = f"#notice, {inner} {{ {colours} border-radius: 4px; }}"
        if style != self.styleSheet():
            self.setStyleSheet(style)


class Remarks(Notice):
    """A pane that is always there, and says `otherwise` while it has no message."""

    def __init__(self, otherwise: str = "") -> None:
        super().__init__(lines=2)
        self._otherwise = otherwise
        self._label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setMaximumHeight(10_000)
        self.say("")
        self.show()

    def say(self, text: str, tone: str = "info") -> None:
        self._write(text, tone_style(tone) if text else "background: palette(base);")
        self._label.setText(self._text or self._otherwise)
