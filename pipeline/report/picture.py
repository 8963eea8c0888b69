"""A finished picture. It is apart from `figures`, so that tables need no matplotlib."""

import io
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Picture:
    name: str  # of its files
    caption: str
    instance: str | None  # None for a picture of all instances
    inches: float  # across
    png: bytes
    pdf: bytes

    @classmethod
    def of(
        cls, figure: "Figure", name: str, caption: str, instance: str | None = None
    ) -> "Picture":
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=200)
        # The layout is settled now, and need not be computed again.
        figure.set_layout_engine("none")
        pdf = io.BytesIO()
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return cls(name, caption, instance, figure.get_figwidth(), png.getvalue(), pdf.getvalue())
