"""Letting a file's records vote on their encoding before any of them is read."""

from collections.abc import Iterator

from marcedit_cn.errors import InputError
from marcedit_cn.marc.detection import Vote
from marcedit_cn.marc.encodings import is_utf8
from marcedit_cn.marc.format import Block, Format

_MOST_HELD = 8 * 2**20  # bytes, so that a file with one such record still opens at once


def _voters(block: Block) -> Iterator[bytes]:
    if not is_utf8(block.data):
        yield from filter(Vote.counts, (block.data[start:end] for start, end in block.spans))


def after_a_vote(file_format: Format, blocks: Iterator[Block]) -> Iterator[Block]:
    """The same blocks. From the first record in an 8-bit set, they wait until the format has its leanings.

    So a record is never read one way and later another, though the file is read only once.
    """
    vote, held, failure = None, list[Block](), None
    try:
        for block in () if file_format.is_unicode or file_format.leanings else blocks:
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
        file_format.leanings = vote.leanings()
    yield from held
    if failure:
        raise failure
    yield from blocks
