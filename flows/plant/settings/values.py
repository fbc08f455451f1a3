"""What the sections of plant.toml are built from."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def listed(value: Any) -> Any:
    """One value may stand for a list of it, and a number for a code."""
    values = value if isinstance(value, list) else [value]
    return [str(each) if type(each) is int else each for each in values if each != ""]


Texts = Annotated[list[str], BeforeValidator(listed)]
Positive = Annotated[float, Field(gt=0)]
Amount = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(gt=0, lt=1)]
Level = Annotated[float, Field(ge=0, lt=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)
