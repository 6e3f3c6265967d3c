"""From a path to bytes, and from bytes to text: the one place that unpacks and decodes."""

import codecs
import gzip
import io
import re
import sys
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import IO

from mincostflow._files.paths import FileError, Path, path_text
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model import limits

_CHUNK = 1 << 20
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN = {
    b"ARROW1\0\0": "an Arrow or Feather file. Save it as Parquet or CSV",
    b"\xfd7zXZ": "packed with xz. Unpack it first",
    b"BZh91AY": "packed with bzip2. Unpack it first",
    b"\x28\xb5\x2f\xfd": "packed with zstd. Unpack it first",
}
# A compound document, or the bare records that Excel 4 and some exporters write.
_XLS = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\0\2\4\x08][\4\6\x08\x10]\0")
# What other code pages look like when read as Western: runs of accents, or symbols inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{3}|[\ufffdƒ†‡ˆ‰˜¤¦¨¬¯¸]|[£¥³¹¼½¾±][^\W\d]|[^\W\d][£¥¹¼½¾¿±]"
    r"|[^\W\d][^\W\d]³|Ã[\xa0-\xbf]|(?<!\w)[À-ÿ]{2}(?!\w)"
)


@dataclass(frozen=True)
class Source:
    """A file's unpacked content."""

    name: str
    data: bytes
    encoding: str | None = None
    """What the user said, which a byte-order mark overrules."""

    @cached_property
    def container(self) -> str | None:
        """The format of a table that is not text."""
        if self.data.startswith(b"PK\x03\x04"):
            return _zipped_format(self)
        # A text may start with the label PAR1, but has no zero bytes.
        if self.data.startswith((b"PAR1", b"PARE")) and b"\0" in self.data:
            return "parquet"
        return "xls" if _XLS.match(self.data) else None

    def _known_encoding(self) -> str | None:
        for mark, encoding in _MARKS.items():
            if self.data.startswith(mark):
                return encoding
        if self.encoding:
            return self.encoding
        even, odd = self.data[0:200:2].count(0), self.data[1:200:2].count(0)
        if max(even, odd) > 4 * min(even, odd) + 2:
            return "utf-16-le" if odd > even else "utf-16-be"
        return None

    def opening(self, size: int) -> str:
        """The first characters, good enough to tell the format by."""
        text = self.data[:size].decode(self._known_encoding() or "utf-8", errors="replace")
        return text.lstrip("\ufeff")

    def ascii_compatible(self) -> bytes:
        """The content for a format in which only ASCII matters, so no code page needs a guess."""
        if self._known_encoding():
            return self.text().encode(errors="replace")
        self._refuse_binary(b"\0" in self.data)
        return self.data

    def text(self) -> str:
        encoding = self._known_encoding()
        try:
            text = self.data.decode(encoding or "utf-8")
        except UnicodeError as error:
            if encoding:
                raise InputError(
                    f"{self.name} is cut short, or is not {encoding} text: {error}"
                ) from None
            text = self._western()
        self._refuse_binary("\0" in text)
        return text.lstrip("\ufeff").rstrip("\x1a")

    def _western(self) -> str:
        self._refuse_binary(b"\0" in self.data)
        text = self.data.decode("cp1252", errors="replace")
        if odd := _NOT_WESTERN.search(text):
            line = line_at(text, odd.start())
            raise InputError(
                f"{self.name}, line {line}: the text is neither UTF-8 nor Western European. Save "
                "it as UTF-8, or name its code page, as in --encoding cp1251."
            )
        return text

    def _refuse_binary(self, binary: bool) -> None:
        if binary:
            raise InputError(f"{self.name} has zero bytes in it: it is damaged, or is not text.")


def _zipped_format(source: Source) -> str:
    """Only the archive's directory is consulted. The format's reader finds any damage."""
    directory = source.data[source.data.rfind(b"PK\x03\x04") :]
    if b"xl/workbook.bin" in directory:
        raise InputError(f"{source.name} is a binary Excel workbook. Save it as .xlsx.")
    is_open = b"opendocument" in source.data[:100] or b"META-INF/manifest.xml" in directory
    return "ods" if is_open and b"xl/workbook.xml" not in directory else "xlsx"


def line_at(text: str, index: int) -> int:
    """The number of the line that holds a character, whatever the line ends are."""
    return 1 + max(text.count("\n", 0, index), text.count("\r", 0, index))


def load(path: Path, encoding: str | None = None) -> Source:
    """The content of a file or, for ``-``, of standard input. Gzip is told by its first bytes."""
    name = path_text(path)
    if encoding is not None:
        _check_encoding(encoding)
    try:
        if name == "-":
            name, data = "standard input", _standard_input()
        else:
            with open(name, "rb") as file:
                data = _within_limit(file, name)
    except OSError as error:
        raise FileError.of(error, f"cannot read {name}") from error
    if data.startswith(b"\x1f\x8b"):
        data = _gunzipped(data, name)
    for magic, what in _FOREIGN.items():
        if data.startswith(magic):
            raise InputError(f"{name} is {what}.")
    return Source(name, data, encoding)


def measure(stream: IO[bytes] | gzip.GzipFile, name: str, size: int = 0) -> int:
    """``size`` plus the length of a stream. Nothing is kept, so a bomb costs no memory."""
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        limits.require("unpacked", size, name)
    return size


def _check_encoding(encoding: str) -> None:
    try:
        b"a".decode(encoding, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {brief(encoding)}: try utf-8 or cp1252.") from None


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise OSError("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return _within_limit(sys.stdin.buffer, "standard input")
    return sys.stdin.read().encode()


def _within_limit(file: IO[bytes], name: str) -> bytes:
    if file.seekable():
        start = file.tell()
        limits.require("unpacked", file.seek(0, io.SEEK_END) - start, name)
        file.seek(start)
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        limits.require("unpacked", content.tell() + len(chunk), name)
        content.write(chunk)
    return content.getvalue()


def _gunzipped(data: bytes, name: str) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            size = measure(stream, name)
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a gzip file that is damaged or cut short: {error}") from None
