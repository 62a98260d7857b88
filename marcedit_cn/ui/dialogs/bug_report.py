"""The details that a bug report needs. They hold nothing of the user's: no record, path or password."""

import locale
import platform
import sys

import PySide6
from PySide6.QtCore import QSysInfo, qVersion
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn import i18n, log
from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.i18n import _
from marcedit_cn.ui.widgets import prompts


def details(window: QWidget) -> str:
    """In English, like the log, since it is for the developers."""
    screen, font = window.screen(), QApplication.font()
    lines = [
        f"{NAME} {VERSION}" + (", stand-alone" if getattr(sys, "frozen", False) else ""),
        f"Python {platform.python_version()}, PySide6 {PySide6.__version__}, Qt {qVersion()}",
        f"System: {QSysInfo.prettyProductName()}, {QSysInfo.kernelVersion()}, "
        f"{QSysInfo.currentCpuArchitecture()}",
        f"Screen: {QApplication.platformName()}, {screen.size().width()}x{screen.size().height()} "
        f"at {screen.devicePixelRatio():.0%}, {window.fontInfo().family()} {font.pointSizeF():g} pt",
        f"Language: {i18n.language()}, {locale.getencoding()}",
        "End of the log:",
        *(log.outline() or ["(empty)"]),
    ]
    return "\n".join(lines) + "\n"


def copy_details(parent: QWidget) -> None:
    QApplication.clipboard().setText(text := details(parent))
    prompts.tell(
        parent,
        _("These details are on the clipboard, to paste into your report."),
        _("They hold no text of a record, no file's name and no password."),
        text,
        grave=False,
    )
