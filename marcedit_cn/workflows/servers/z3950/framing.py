"""Finding where a reply ends, within limits.

A message has no frame, and its parts may have an end mark in place of a length. pyasn1 loses such marks in
a part that it only passes over, so each part is given its length here.
"""

from collections.abc import Callable

from marcedit_cn.i18n import _
from marcedit_cn.workflows.servers.pacing import limit_size
from marcedit_cn.workflows.servers.protocol import Fault, RequestError

_MOST_DEPTH, _MOST_PARTS, _LONGEST_TAG = 40, 100_000, 4
# The bits of a tag's first byte.
_MESSAGE_MASK, _MESSAGE, _HAS_PARTS, _LONG_TAG = 0xE0, 0xA0, 0x20, 0x1F
_MORE = 0x80  # in a tag's later bytes, and in the first of a length
_END_MARK = b"\0\0"


class GarbledError(RequestError):
    def __init__(self, fault: Fault = Fault.PASSING) -> None:
        super().__init__(_("The reply is not Z39.50, or is damaged. Check the host and the port."), fault)


class _Reader:
    def __init__(self, receive: Callable[[], bytes]) -> None:
        self._receive, self._data = receive, bytearray()
        self._at = self._parts = 0

    def peek(self, size: int) -> bytes:
        limit_size(self._at + size)
        while len(self._data) < self._at + size:
            self._data += self._receive()
        return bytes(self._data[self._at : self._at + size])

    def _take(self, size: int) -> bytes:
        taken = self.peek(size)
        self._at += size
        return taken

    def _tag(self) -> bytes:
        tag = self._take(1)
        goes_on = tag[0] & _LONG_TAG == _LONG_TAG
        while goes_on:
            if len(tag) == _LONGEST_TAG:
                raise GarbledError
            tag += self._take(1)
            goes_on = bool(tag[-1] & _MORE)
        return tag

    def _length(self) -> int | None:
        """None if an end mark will follow."""
        (first,) = self._take(1)
        if first == _MORE:
            return None
        return first if first < _MORE else int.from_bytes(self._take(first - _MORE))

    def _inner_parts(self, end: int | None, outer_end: int | None, depth: int) -> bytes:
        parts = []
        while self.peek(2) != _END_MARK if end is None else self._at < end:
            parts.append(self.part(end or outer_end, depth + 1))
        if end is None:
            self._take(len(_END_MARK))
        return b"".join(parts)

    def part(self, outer_end: int | None, depth: int) -> bytes:
        """`outer_end` is where the part that holds it ends, if that is known."""
        self._parts += 1
        if depth > _MOST_DEPTH or self._parts > _MOST_PARTS:
            raise GarbledError
        tag, length = self._tag(), self._length()
        end = None if length is None else self._at + length
        limit_size(end or 0)
        if outer_end and (end or self._at) > outer_end:
            raise GarbledError  # or we should wait for bytes that will never come
        if tag[0] & _HAS_PARTS:
            content = self._inner_parts(end, outer_end, depth)
        elif length is None:
            raise GarbledError
        else:
            content = self._take(length)
        return tag + bytes([_MORE + 4]) + len(content).to_bytes(4) + content


def next_message(receive: Callable[[], bytes]) -> bytes:
    """`receive` gives at least one more byte, or raises. Raises RequestError."""
    reader = _Reader(receive)
    if reader.peek(1)[0] & _MESSAGE_MASK != _MESSAGE:
        raise GarbledError
    return reader.part(None, 0)
