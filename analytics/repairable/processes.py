"""What a policy needs to know of a repairable system."""

from typing import Protocol

from numpy.typing import ArrayLike

from ..numerics.arrays import FloatArray
from ..numerics.results import Result


class Process(Protocol):
    """Until its first failure, a system follows the Weibull with this shape and scale."""

    @property
    def shape(self) -> FloatArray: ...

    @property
    def scale(self) -> FloatArray: ...

    def expected_failures(self, hours: ArrayLike) -> FloatArray:
        """From new to this age."""


class FittedProcess(Result):
    """A result that stands for its process."""

    @property
    def _process(self) -> Process:
        return self.model  # type: ignore[attr-defined, no-any-return]

    @property
    def shape(self) -> FloatArray:
        return self._process.shape

    @property
    def scale(self) -> FloatArray:
        return self._process.scale

    def expected_failures(self, hours: ArrayLike) -> FloatArray:
        return self._process.expected_failures(hours)
