"""A matplotlib figure that shows itself in a notebook. Only a plot imports this module."""

from io import BytesIO

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

_INCHES = (6.4, 4.2)
_WIDE_RANGE = 1000  # over a wider one, only the powers of ten have room


class _Chart(Figure):
    """It is made without pyplot, so it needs no window, shows once, and is freed like any object."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def new_axes() -> Axes:
    return _Chart(figsize=_INCHES, layout="constrained").add_subplot()


def logarithmic_ages(ax: Axes) -> None:
    """With plain numbers at the ticks, as on probability paper."""
    ax.set_xscale("log")
    first, last = ax.get_xlim()
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if last / first < _WIDE_RANGE else (1,)))
    ax.xaxis.set_major_formatter("{x:,g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
