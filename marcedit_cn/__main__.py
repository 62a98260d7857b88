"""Starts the editor. Worker processes import this module, so it must not import Qt itself."""

import gc
import sys


def main() -> int:
    if getattr(sys, "frozen", False):
        from multiprocessing import freeze_support

        freeze_support()
    gc.disable()  # see collect_on_this_thread
    from marcedit_cn.ui.launch import launch

    return launch(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
