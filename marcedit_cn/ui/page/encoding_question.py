"""Asking how to read a record whose bytes fit two encodings about as well."""

from collections.abc import Callable
from functools import partial

from marcedit_cn.i18n import _
from marcedit_cn.marc.detection import both_readings
from marcedit_cn.marc.encodings import name_of
from marcedit_cn.ui.page.offer_bar import OfferBar
from marcedit_cn.ui.state.open_file import OpenFile
from marcedit_cn.ui.widgets.text import readable


class EncodingQuestion(OfferBar):
    """It stands under such a record, with a word of that record as each encoding reads it."""

    def __init__(self, file: OpenFile, say: Callable[[str], None], leave: Callable[[], object]) -> None:
        super().__init__("", say, leave, lines=2)
        self._file = file
        for which in range(2):
            self.add_button(_("Encoding"), partial(self._choose, which))
        file.shown.connect(self._show)
        file.preferences.look_changed.connect(self.restyle)
        self._show()

    def _encodings(self) -> tuple[str, str]:
        return self._file.record.encoding, self._file.record.rival_encoding

    def _show(self) -> None:
        is_open = any(each.rule == "guessed-encoding" for each in self._file.findings)  # and not dismissed
        if not (self._file.record.rival_encoding and is_open):
            self.withdraw()
            return
        words = both_readings(self._file.record.original.raw, *self._encodings())
        self.reword_buttons(
            *(
                f"{readable(word)} ({name_of(name)})"
                for word, name in zip(words, self._encodings(), strict=True)
            )
        )
        self.offer(_("This record's accents can be read in two ways. Which spelling is right?"))

    def _choose(self, which: int) -> None:
        encoding = self._encodings()[which]
        self._file.override(self._file.document.overlay.encodings, encoding)
        self._say(
            _("This record is read as {encoding}. Its bytes have not changed.", encoding=name_of(encoding))
        )
