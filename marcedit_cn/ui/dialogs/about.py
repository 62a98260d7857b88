"""The About box, with the notices that Qt's licence requires."""

from PySide6 import __version__ as qt_version
from PySide6.QtWidgets import QApplication, QWidget

from marcedit_cn.bundled import NAME, VERSION
from marcedit_cn.folders import folder
from marcedit_cn.i18n import _
from marcedit_cn.log import log_path
from marcedit_cn.ui.widgets import prompts


def show_about(parent: QWidget) -> None:
    paragraphs = (
        _(
            "An editor for the call-number fields of MARC records. It is free software under the MIT "
            "licence, and is not affiliated with MarcEdit."
        ),
        _(
            "It uses Qt and PySide6 {version}, copyright The Qt Company Ltd. and others, under the GNU LGPL "
            "version 3.",
            version=qt_version,
        ),
        _("Settings: {settings}\nLog: {log}", settings=folder("config"), log=log_path()),
    )
    if (
        prompts.ask(
            parent,
            f"{NAME} {VERSION}",
            [_("About Qt"), _("Close")],
            "\n\n".join(paragraphs),
            grave=False,
            default=1,
        )
        == 0
    ):
        QApplication.aboutQt()
