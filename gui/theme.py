"""Light and dark."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("System", "Light", "Dark")
# The window, the ground of tables and plots, and the text.
_COLOURS = {"Light": ("#efefef", "#ffffff", "#111111"), "Dark": ("#34373b", "#1e2023", "#eeeeee")}


def apply_theme(name: str) -> None:
    if name not in _COLOURS:
        QApplication.setPalette(QPalette())
        return
    window, base, text = map(QColor, _COLOURS[name])
    palette, role = QPalette(window, window), QPalette.ColorRole
    palette.setColor(role.Base, base)
    palette.setColor(role.Highlight, QColor("#0072B2"))
    palette.setColor(role.HighlightedText, QColor("white"))
    palette.setColor(role.PlaceholderText, QColor("#888888"))
    for written in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(written, text)
        palette.setColor(QPalette.ColorGroup.Disabled, written, QColor("#8a8a8a"))
    QApplication.setPalette(palette)
