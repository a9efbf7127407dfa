"""What the window remembers from one start to the next."""

from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter
from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QMainWindow, QSplitter

_MOST_RECENT = 6
Kept = TypeVar("Kept")


class Memory:
    def __init__(self) -> None:
        self._settings = QSettings(
            QSettings.Format.IniFormat, QSettings.Scope.UserScope, "cylrig", "cylrig"
        )

    @property
    def recent(self) -> list[Path]:
        """The labs opened before that are still there, newest first."""
        folders = [Path(line) for line in str(self._settings.value("recent", "")).splitlines()]
        return [folder for folder in folders if (folder / "rig.toml").exists()]

    def opened(self, folder: Path) -> None:
        folders = [folder, *(other for other in self.recent if other != folder)]
        self._settings.setValue("recent", "\n".join(map(str, folders[:_MOST_RECENT])))

    @property
    def theme(self) -> str:
        return str(self._settings.value("theme", "System"))

    @theme.setter
    def theme(self, name: str) -> None:
        self._settings.setValue("theme", name)

    @property
    def folder(self) -> Path:
        return Path(self._settings.fileName()).parent

    def recall(self, name: str, usual: Kept) -> Kept:
        """The dataclass that was kept by this name; or if it cannot be read, the `usual` one."""
        try:
            return TypeAdapter(type(usual)).validate_json(str(self._settings.value(name, "")))
        except ValueError:
            return usual

    def keep(self, name: str, settings: object) -> None:
        self._settings.setValue(name, TypeAdapter(type(settings)).dump_json(settings).decode())

    def keep_layout(self, window: QMainWindow) -> None:
        self._settings.setValue("geometry", window.saveGeometry())
        for splitter in window.findChildren(QSplitter):
            if splitter.objectName() and all(splitter.sizes()):
                self._settings.setValue(f"split/{splitter.objectName()}", splitter.saveState())
        self._settings.sync()

    def restore_layout(self, window: QMainWindow) -> None:
        if isinstance(state := self._settings.value("geometry"), QByteArray):
            window.restoreGeometry(state)
        for splitter in window.findChildren(QSplitter):
            if isinstance(
                state := self._settings.value(f"split/{splitter.objectName()}"), QByteArray
            ):
                splitter.restoreState(state)
