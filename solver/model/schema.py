"""The two tables of a network, declared once. Every reader, writer and grid derives from this."""

from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError

Ints: TypeAlias = NDArray[Any]  # of any width, or of Python integers where 64 bits are too few
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

ROLES = ("source", "warehouse", "destination")
SOURCE, WAREHOUSE, DESTINATION = range(3)
QUANTITY_WORDS = dict(zip(ROLES, ("supply", "capacity", "demand"), strict=True))
CRITERIA = ("cost", "deterioration")

MAX_SITES = 100_000
MAX_LANES = 2_000_000


@dataclass(frozen=True)
class TableSchema:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    text: tuple[str, ...]
    max_rows: int

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional

    @property
    def numeric(self) -> tuple[str, ...]:
        return tuple(column for column in self.columns if column not in self.text)

    def check_size(self, rows: int, spare_rows: int = 0) -> None:
        if rows > self.max_rows + spare_rows:
            raise InputError(f"There are {rows:,} {self.name}. The limit is {self.max_rows:,}.")


SITES = TableSchema(
    "sites",
    required=("name", "role", "quantity"),
    optional=(*CRITERIA, "latitude", "longitude"),
    text=("name", "role"),
    max_rows=MAX_SITES,
)
LANES = TableSchema(
    "lanes",
    required=("from", "to", *CRITERIA),
    optional=("capacity", "mode"),
    text=("from", "to", "mode"),
    max_rows=MAX_LANES,
)
LANE_KEY = list(LANES.text)


def tidy(text: str) -> str:
    """Text without stray spaces or line breaks."""
    return " ".join(text.split())


def lane_name(origin: str, target: str, mode: str = "") -> str:
    return f"{origin} → {target}" + (f" ({mode})" if mode else "")


@dataclass(frozen=True)
class Labels:
    """What the two criteria are called, and the units of their totals and of quantities."""

    cost: str = "Cost"
    deterioration: str = "Deterioration"
    cost_unit: str = ""
    deterioration_unit: str = ""
    quantity_unit: str = ""

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, tidy(str(getattr(self, field.name))) or field.default)

    def name(self, criterion: str) -> str:
        return getattr(self, criterion)

    def unit(self, kind: str) -> str:
        return getattr(self, f"{kind}_unit")

    def word(self, criterion: str) -> str:
        """The name as it stands inside a sentence: "cost", but "CO2"."""
        name = self.name(criterion)
        return name.lower() if name[1:].islower() else name

    def heading(self, criterion: str) -> str:
        unit = self.unit(criterion)
        return f"{self.name(criterion)} ({unit})" if unit else self.name(criterion)
