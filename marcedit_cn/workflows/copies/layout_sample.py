"""Taking records from all through a file to work its item layout out, and saving that as a local profile."""

import json
import re
from collections.abc import Iterable
from itertools import count
from math import ceil
from pathlib import Path

from marcedit_cn.document.atomic import replacing
from marcedit_cn.document.document import Document
from marcedit_cn.document.parcel import Parcel
from marcedit_cn.marc.format import Format
from marcedit_cn.marc.stream import BLOCK_BYTES
from marcedit_cn.profiles.layouts import LayoutSurvey
from marcedit_cn.profiles.loader import Json, local_folder
from marcedit_cn.rules.checker import layouts_in

QUICK, THOROUGH = 200, 1000  # records: for an offer that nobody asked for, and on request
_UNKNOWN_SIZE = 16 * BLOCK_BYTES  # of a pipe


def _step(total: int, wanted: int) -> int:
    return max(ceil(total / wanted), 1)


def survey_of(document: Document, wanted: int) -> LayoutSurvey:
    """Any thread may do this."""
    parcels = document.parcels(range(0, len(document), _step(len(document), wanted)))
    return LayoutSurvey([record for parcel in parcels for _index, record, _profile in parcel.records()])


def unread_tag(document: Document) -> str:
    """That of a file's copies, if no layout in use reads them."""
    layouts = layouts_in(document.overlay.practice)
    doubt = survey_of(document, QUICK).doubt(layouts)
    tag = doubt.proposal.layout.tag if doubt else ""
    return "" if any(tag in each.fields for each in layouts) else tag


def share_of_sample(wanted: int, file_size: int, parcel: Parcel) -> list[bytes]:
    """For a file that is read only once."""
    share = ceil(wanted * len(parcel.data) / (file_size or _UNKNOWN_SIZE))
    return [parcel.data[start:end] for start, end in parcel.spans[:: _step(len(parcel.spans), share or 1)]]


def survey_of_shares(shares: Iterable[list[bytes]], file_format: Format, wanted: int) -> LayoutSurvey:
    sample = [data for share in shares for data in share]
    return LayoutSurvey([file_format.read(data) for data in sample[:: max(len(sample) // wanted, 1)]])


def profile_text(profile: Json) -> str:
    return json.dumps(profile, indent=2, ensure_ascii=False) + "\n"


def save_layout(profile: Json) -> Path:
    """No other layout is overwritten, since a task may use it. Raises OSError."""
    stem = re.sub(r"\W+", "-", profile["title"].lower()).strip("-")[:60]
    data = profile_text(profile).encode("utf-8", "backslashreplace")
    paths = (local_folder() / f"layout-{stem}{f'-{n}' * (n > 1)}.json" for n in count(1))
    path = next(path for path in paths if not path.exists() or path.read_bytes() == data)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as file:
        file.write(data)
    return path
