"""The command that puts lines in shelf order."""

import codecs
import sys
from argparse import Namespace

from marcedit_cn.marc import encodings
from marcedit_cn.schemes import SCHEMES


def sort(arguments: Namespace) -> int:
    """The lines go out as the same bytes, whatever their encoding. UTF-16 alone becomes UTF-8."""
    data = sys.stdin.buffer.read()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    key, encoding = SCHEMES[arguments.scheme].key, encodings.text_encoding(data)
    lines = data.removeprefix(codecs.BOM_UTF8).splitlines()
    lines.sort(key=lambda line: key(encodings.decode(line, encoding)))
    ending = b"\r\n" if b"\r\n" in data else b"\n"
    sys.stdout.buffer.writelines(line + ending for line in lines)
    return 0
