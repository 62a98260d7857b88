"""Starts the editor. Worker processes import this module, so it must not import Qt itself."""

import gc
import sys


def main() -> int:
    if getattr(sys, "frozen", False):
        from multiprocessing import freeze_support

        freeze_support()
    gc.disable()  # see collect_on_this_thread
    try:
        from marcedit_cn.ui.launch import launch
    except ImportError as error:
        from marcedit_cn.i18n import _, set_language, system_language

        set_language(system_language())
        sys.exit(
            _(
                "Qt cannot be loaded: {cause}\nThe installing page of the manual lists what it needs.",
                cause=error,
            )
        )
    return launch(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
