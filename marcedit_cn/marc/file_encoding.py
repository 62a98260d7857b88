"""Letting a file's records vote on their encoding before any of them is read."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from marcedit_cn.errors import InputError
from marcedit_cn.marc.detection import Vote, detect, widest
from marcedit_cn.marc.encodings import FileEncoding, declared, is_utf8
from marcedit_cn.marc.format import Block, Format

_MOST_HELD = 8 * 2**20  # bytes, so that a file with one such record still opens at once
_SAMPLE = 50  # records that are not all ASCII, which show the file's usual encoding


def _voters(block: Block) -> Iterator[bytes]:
    if not is_utf8(block.data):
        yield from filter(Vote.counts, (block.data[start:end] for start, end in block.spans))


def _after_a_vote(file_format: Format, blocks: Iterator[Block]) -> Iterator[Block]:
    """The same blocks. From the first record in an 8-bit set, they wait until the format has its leanings.

    So a record is never read one way and later another, though the file is read only once.
    """
    vote, held, failure = None, list[Block](), None
    try:
        for block in () if file_format.file_encoding.leanings else blocks:
            for data in _voters(block):
                vote = vote or Vote(file_format.read(data, "latin-1"), file_format.encodings)
                vote.add(data)
                if vote.is_settled:
                    break
            if not vote:
                yield block
                continue
            held.append(block)
            if vote.is_settled or sum(len(each.data) for each in held) >= _MOST_HELD:
                break
    except (InputError, OSError) as error:
        failure = error  # the records before the damage are still given first
    if vote:
        file_format.file_encoding = FileEncoding(vote.leanings())
    yield from held
    if failure:
        raise failure
    yield from blocks


def _noting_the_usual(file_format: Format, blocks: Iterator[Block]) -> Iterator[Block]:
    """No block waits for this, since it changes only how an edit is written, and no record's text."""
    seen = Counter[tuple[str, str]]()
    for block in blocks:
        if seen.total() < _SAMPLE and not block.data.isascii():
            known, records = file_format.file_encoding, (block.data[start:end] for start, end in block.spans)
            for data in islice((data for data in records if not data.isascii()), _SAMPLE - seen.total()):
                record = file_format.read(data, "latin-1")
                seen[widest(detect(data, record, known).encoding), declared(record)] += 1
            if seen:
                file_format.file_encoding = FileEncoding(known.leanings, *seen.most_common(1)[0][0])
        yield block


def learning_the_encoding(file_format: Format, blocks: Iterator[Block]) -> Iterator[Block]:
    """The same blocks. As they pass, the format learns its `file_encoding`."""
    if file_format.is_unicode:
        return blocks
    return _noting_the_usual(file_format, _after_a_vote(file_format, blocks))
