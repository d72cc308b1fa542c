"""A text file, gzipped or not and in any usual encoding, as blocks of whole lines."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import AnyStr

from .limits import BLOCK_BYTES, MAX_LINE, TableError, Warn, check_line
from .one_line import unfold

_GZIP_MAGIC = b"\x1f\x8b"
# The little-endian mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PROBE = 4096
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_MOST_CONTROL = 0.02  # random bytes have 0.1


def text_blocks(path: Path, warn: Warn) -> Iterator[str]:
    """Lines that end in a line feed. A last line without one comes as a block of its own."""
    pending = ""
    try:
        for piece in unfold(_with_line_feeds(_decoded(_unpacked(path)))):
            pending += piece
            end = _end_of_lines(pending)
            if end:
                yield pending[:end]
            pending = pending[end:]
    except EOFError:
        warn("the gzip file is cut short; read as far as it goes")
        return
    if pending:
        yield pending


def _end_of_lines(text: str) -> int:
    """Where the last whole line ends. Every line is checked for length on the way."""
    end = 0
    while found := text.rfind("\n", end, end + MAX_LINE + 1) + 1:
        end = found
    check_line(len(text) - end)
    return end


def batched(pieces: Iterable[AnyStr], size: int) -> Iterator[AnyStr]:
    """Pieces joined until they hold `size`. What came before a premature end is not lost."""
    held: list[AnyStr] = []
    length, cut = 0, None
    try:
        for piece in pieces:
            held.append(piece)
            if (length := length + len(piece)) >= size:
                yield piece[:0].join(held)
                held, length = [], 0
    except EOFError as error:
        cut = error
    if held:
        yield held[0][:0].join(held)
    if cut:
        raise cut


def _unpacked(path: Path) -> Iterator[bytes]:
    """`read` would lose the bytes that it holds when a gzip file ends early; `read1` holds none."""
    with path.open("rb") as raw:
        file = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(_GZIP_MAGIC) else raw
        try:
            yield from batched(iter(lambda: file.read1(BLOCK_BYTES // 8), b""), BLOCK_BYTES)
        except (gzip.BadGzipFile, zlib.error) as error:
            raise TableError("the gzip file is corrupt") from error


def _decoded(blocks: Iterator[bytes]) -> Iterator[str]:
    head = next(blocks, b"")
    encoding = encoding_of(head)
    probe = head[:_PROBE].decode(encoding, errors="replace").rstrip("\0")
    if len(_CONTROL.findall(probe)) > _MOST_CONTROL * len(probe):
        raise TableError("unknown format: it is neither a known ECG file nor a text table")
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    for block in chain([head], blocks):
        text = decoder.decode(block)
        # A recorder that loses power leaves runs of zeros, and pandas ends a cell at one.
        yield re.sub("\0+", "?", text) if "\0" in text else text


def encoding_of(head: bytes) -> str:
    """That of a file which begins so."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    probe = head[:_PROBE]
    even, odd = probe[0::2].count(0), probe[1::2].count(0)
    if abs(even - odd) > len(probe) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = codecs.getincrementaldecoder("utf-8")(errors="replace").decode(head)
    invalid = text.count("\N{REPLACEMENT CHARACTER}")
    foreign = len(text) - len(text.encode("ascii", errors="ignore"))
    # Code pages agree on digits and separators, so a wrong one can only garble a label.
    return "cp1252" if 2 * invalid > foreign else "utf-8"


def _with_line_feeds(pieces: Iterator[str]) -> Iterator[str]:
    """Two returns before a line feed are one line end: a CSV writer's, doubled by Windows."""
    held = ""
    for piece in pieces:
        text = held + piece
        # These returns may belong to a line feed in the next piece.
        end = max(len(text.rstrip("\r")), len(text) - 2)
        text, held = text[:end], text[end:]
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        yield text
    yield "\n" * len(held)
