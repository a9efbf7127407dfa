"""Work the window as a user does."""

import time

from labs import wait_for
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def until(condition, seconds=90):
    def pause():
        QApplication.processEvents()
        time.sleep(0.005)

    return wait_for(condition, seconds, pause)


def click(button):
    assert button.isVisible() and button.isEnabled()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)
