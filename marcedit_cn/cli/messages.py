"""What a command says on standard error."""

import sys

from marcedit_cn.bundled import NAME
from marcedit_cn.marc.notation import one_line


def say(message: str) -> None:
    print(one_line(message), file=sys.stderr)


def complain(message: str) -> None:
    say(f"{NAME}-cli: {message}")
