"""Letting a file show which schemes its local fields follow."""

from marcedit_cn.document.document import Document
from marcedit_cn.rules.families.local_fields import local_schemes

# A sample is spread over the first records, so that checking a large file need not wait for its end.
_FIRST_RECORDS, _SAMPLE = 20_000, 500


def learn_local_schemes(document: Document) -> None:
    while len(document) < _FIRST_RECORDS and document.snapshot.load_more():
        pass
    count = min(len(document), _FIRST_RECORDS)
    parcels = document.parcels(range(0, count, max(count // _SAMPLE, 1)))
    records = ((record, profile) for parcel in parcels for _at, record, profile in parcel.records())
    document.overlay.local_schemes = local_schemes(records)
