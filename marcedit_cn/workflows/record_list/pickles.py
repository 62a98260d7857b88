"""Reading back the findings that an index has pickled. They may come from a file, so only data is let in."""

import io
import pickle
from collections import Counter
from typing import Any

_OUR_DATA = ("marcedit_cn.rules.", "marcedit_cn.schemes.", "marcedit_cn.marc.field")


class _DataUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type:
        if (module, name) == ("collections", "Counter"):
            return Counter
        found = super().find_class(module, name) if module.startswith(_OUR_DATA) else None
        if isinstance(found, type) and found.__module__ == module:
            return found
        raise pickle.UnpicklingError(f"{module}.{name}")


def unpickled(data: bytes) -> Any:
    return _DataUnpickler(io.BytesIO(data)).load()
