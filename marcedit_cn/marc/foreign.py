"""Files that are taken for records and are not: saying what each is, and what to do."""

import re

from marcedit_cn.i18n import _, later

_DOCUMENT = later("it is a word processor's document or a workbook. Save it as plain text, in UTF-8.")
_ARCHIVE = later("it is an archive. Unpack it first.")
# These can hold lines that look like records, so they are looked for first.
_DISGUISES = (
    (rb"\A\{\\rtf", later("it is in Rich Text Format. Save it as plain text, in UTF-8.")),
    (rb"\A\xd0\xcf\x11\xe0|\A[^\0]{0,200}<\?mso-application", _DOCUMENT),
    (rb"\A%PDF-", later("it is a PDF document.")),
    (rb"\APK\x03\x04|\A\x1f\x8b\x08", _ARCHIVE),  # one inside another
    (
        rb"\A7z\xbc\xaf|\ARar!|\A\xfd7zXZ|\ABZh\d1AY|\A\x28\xb5\x2f\xfd|\A(?s:.){257}ustar(?:\x0000|  \0)",
        _ARCHIVE,
    ),
    (
        rb"(?:\A|[\r\n])[> ]{0,24}=3D(?:LDR|000)[ =]",
        later(
            "a mail program has encoded it as quoted-printable, with =3D for each =. "
            "Open the message in a mail program, and save the text or the attachment from there."
        ),
    ),
)
# These may hold records, so they are named only when none is found.
_WRAPPERS = (
    (
        rb"(?i)[\r\n]Content-Transfer-Encoding: *(?:base64|quoted-printable)",
        later("it is a mail message. Open it in a mail program, and save the attachment from there."),
    ),
    (
        rb"(?i)<!DOCTYPE html|<html[\s>]",
        later("it is a web page. Save its text as plain text, or download the records again."),
    ),
)


def _named(head: bytes, file: str, kinds: tuple[tuple[bytes, str], ...]) -> str:
    cause = next((cause for pattern, cause in kinds if re.search(pattern, head[:8192])), "")
    return cause and _refusal(file, cause)


def _refusal(file: str, cause: str) -> str:
    return _("{file} is not a MARC file: {cause}", file=file, cause=_(cause))


def office_document(file: str) -> str:
    return _refusal(file, _DOCUMENT)


def disguise(head: bytes, file: str) -> str:
    """Why a file that opens with `head` must not be read; empty if it may be."""
    return _named(head, file, _DISGUISES)


def wrapper(head: bytes, file: str) -> str:
    """What a file is in which no record was found; empty if that is not known."""
    return _named(head, file, _WRAPPERS)
