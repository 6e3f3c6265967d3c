"""The zip archive of XML parts that an xlsx or ods file is."""

import zipfile
from typing import NoReturn
from xml.parsers import expat

from mincostflow._files.loading import measure
from mincostflow.core.model import limits


class Listener:
    """Hears the elements of one part of the archive, by their tags without a prefix."""

    def __init__(self) -> None:
        self.path: list[str] = [""]
        """The tags around the present element."""
        self.texts: list[str] = []
        """What was heard since a subclass last cleared this."""

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        pass

    def closing(self, tag: str) -> None:
        pass

    def hear(self, archive: zipfile.ZipFile, part: str, name: str) -> None:
        path, most = self.path, limits.limit("nesting")

        def enter(tag: str, attributes: dict[str, str]) -> None:
            if len(path) > most:
                raise limits.exceeded("nesting", name)
            tag = tag.rpartition(":")[2]
            self.opening(tag, attributes)
            path.append(tag)

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = enter
        parser.EndElementHandler = lambda _: self.closing(path.pop())
        parser.CharacterDataHandler = self.texts.append
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with archive.open(part) as stream:
            while chunk := stream.read(1 << 20):
                parser.Parse(chunk)
        parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> NoReturn:
    raise ValueError("its XML defines a document type")


class Elements(Listener):
    """The attributes of the elements at some places, each given as ``parent/tag``."""

    def __init__(self, *places: str) -> None:
        super().__init__()
        self.at: dict[str, list[dict[str, str]]] = {place: [] for place in places}

    def opening(self, tag: str, attributes: dict[str, str]) -> None:
        if (place := f"{self.path[-1]}/{tag}") in self.at:
            self.at[place].append(attributes)


def unpacked_size(archive: zipfile.ZipFile, name: str) -> int:
    members = archive.infolist()
    limits.require("unpacked", sum(member.file_size for member in members), name)
    if len({member.filename.lower() for member in members}) < len(members):
        raise ValueError("two of its parts have one name")
    size = 0
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is packed in an unusual way")
        # zipfile stops at the stated size and calamine does not, so look one byte further.
        expected, member.file_size = size + member.file_size, member.file_size + 1
        with archive.open(member) as stream:
            size = measure(stream, name, size)
        if size != expected:
            raise ValueError(f"{member.filename} is not of the size that it states")
    return size
