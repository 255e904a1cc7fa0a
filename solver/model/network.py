"""Sites and lanes: validated, immutable, edited by making a new one."""

from collections.abc import Iterable
from copy import copy

import pandas as pd

from solver.model.integers import IntegerNetwork, to_integers
from solver.model.schema import CRITERIA, LANES, SITES, Labels, TableSchema
from solver.model.spare_columns import without_spare_columns
from solver.model.validation import CleanTables, validate
from solver.numerals import counted


class Network:
    """A network made from a `sites` and a `lanes` table. Raises `InputError` with every fault in them."""

    def __init__(self, sites: pd.DataFrame, lanes: pd.DataFrame, labels: Labels | None = None) -> None:
        (sites, of_sites), (lanes, of_lanes) = without_spare_columns(SITES, sites), without_spare_columns(LANES, lanes)
        self._set_up(validate(sites, lanes), labels, of_sites + of_lanes)

    def _set_up(
        self, tables: CleanTables, labels: Labels | None, notices: list[str], like: "Network | None" = None
    ) -> None:
        """`like` has the same lanes and handling."""
        self._tables, self._labels = tables, labels or Labels()
        self._sites = _as_shown(SITES, tables.sites)
        self._lanes: pd.DataFrame = like._lanes if like else _as_shown(LANES, tables.lanes)
        self.integers: IntegerNetwork = to_integers(tables, like.integers if like else None)
        self._notices = (*notices, *map(str, self.integers.roundings))

    @property
    def sites(self) -> pd.DataFrame:
        """A copy of the sites, with the fixed values and status only if it uses one. A blank number is NaN."""
        return self._sites.copy(deep=False)  # pandas copies on write

    @property
    def lanes(self) -> pd.DataFrame:
        """A copy of the lanes, with every optional column. A blank number is NaN."""
        return self._lanes.copy(deep=False)

    @property
    def labels(self) -> Labels:
        return self._labels

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed, left out or rounded in making this network."""
        return self._notices

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Network)
            and self._labels == other._labels
            and self._sites.equals(other._sites)
            and self._lanes.equals(other._lanes)
        )

    def __repr__(self) -> str:
        return f"<Network: {counted(len(self._sites), 'site')}, {counted(len(self._lanes), 'lane')}>"


def _as_shown(schema: TableSchema, table: pd.DataFrame) -> pd.DataFrame:
    """Programs written for the first release count on its columns."""
    is_used = any((table[name] != "" if name in schema.text else table[name].notna()).any() for name in schema.later)
    return table if is_used else table.drop(columns=schema.later)


def strict_network(sites: pd.DataFrame, lanes: pd.DataFrame, labels: Labels, earlier: Network | None = None) -> Network:
    """From tables whose columns are all known to be meant, so that an unfit value is an error.

    `earlier` was made from these very lanes, and shares all that the sites leave unchanged.
    """
    tables, handling = validate(sites, lanes, earlier._tables if earlier else None), list(CRITERIA)
    is_alike = (
        earlier and tables.lanes is earlier._tables.lanes and tables.sites[handling].equals(earlier.sites[handling])
    )
    network = Network.__new__(Network)
    network._set_up(tables, labels, [], earlier if is_alike else None)
    return network


def with_notices(network: Network, notices: Iterable[str]) -> Network:
    noted = copy(network)
    noted._notices = tuple(notices)
    return noted
