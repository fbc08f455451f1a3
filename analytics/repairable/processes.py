"""What a policy needs to know of a repairable system."""

from typing import Protocol

from numpy.typing import ArrayLike

from ..numerics.arrays import FloatArray


class Process(Protocol):
    """Until its first failure, a system follows the Weibull with this shape and scale."""

    @property
    def shape(self) -> FloatArray: ...

    @property
    def scale(self) -> FloatArray: ...

    def expected_failures(self, hours: ArrayLike) -> FloatArray:
        """From new to this age."""
