"""A network as it is being edited: text that may not be valid yet, so that nothing typed is ever lost."""

import hashlib
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from weakref import WeakKeyDictionary

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from solver.files.formats.sources import MAX_UNPACKED_BYTES
from solver.files.writing import plain_text
from solver.model.network import Network, strict_network
from solver.model.schema import LANES, ROLES, SITES, Labels, TableSchema
from solver.numerals import DASHES, INFINITIES, read_number


class UnknownColumnError(ValueError):
    """A stored table has a column that a later release declared."""


@dataclass(frozen=True, eq=False)
class Rows:
    """One table, as text. Its index gives each row an identity that survives edits, in ascending order."""

    schema: TableSchema
    frame: pd.DataFrame

    @cached_property
    def later_columns(self) -> list[str]:
        """Those in use that the first release did not have."""
        return [name for name in self.schema.later if (self.frame[name] != "").any()]

    @cached_property
    def packed(self) -> bytes:
        """Without the later columns that it leaves blank, so that an earlier release can still open it."""
        used = self.frame.drop(columns=[name for name in self.schema.later if name not in self.later_columns])
        table = pa.Table.from_pandas(used.reset_index(names="id"), preserve_index=False)
        table, sink = table.replace_schema_metadata().combine_chunks(), pa.BufferOutputStream()
        # Each name is stored once, however many there are, which keeps any table within what `unpack` accepts.
        pq.write_table(
            table, sink, compression="zstd", use_dictionary=list(used), dictionary_pagesize_limit=MAX_UNPACKED_BYTES
        )
        return sink.getvalue().to_pybytes()

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.packed).hexdigest()

    @classmethod
    def unpack(cls, schema: TableSchema, packed: bytes) -> "Rows":
        """Raises `ValueError` or `OSError` for anything that `packed` did not make."""
        file = pq.ParquetFile(pa.BufferReader(packed))
        size = sum(file.metadata.row_group(group).total_byte_size for group in range(file.num_row_groups))
        names = file.schema_arrow.names
        if unknown := [name for name in names[1:] if name not in schema.columns]:
            raise UnknownColumnError(unknown[0])
        if (
            not {"id", *schema.required} <= set(names)
            or file.metadata.num_rows > 2 * schema.max_rows
            or size > MAX_UNPACKED_BYTES
        ):
            raise ValueError(f"the {schema.name} are not a table of this format")
        frame = file.read().to_pandas().astype({"id": "int64"}).set_index("id").rename_axis(None)
        frame = frame.reindex(columns=list(schema.columns)).astype("str").fillna("")
        if not frame.index.is_unique:
            raise ValueError(f"the {schema.name} have rows with the same id")
        return cls(schema, frame)

    def with_cells(self, cells: Mapping[tuple[int, str], str]) -> "Rows":
        frame = self.frame.copy(deep=False)
        for column in {column for _, column in cells}:
            texts = {row: text for (row, name), text in cells.items() if name == column and row in frame.index}
            frame.loc[list(texts), column] = list(texts.values())
        return Rows(self.schema, frame) if cells else self

    def with_rows(self, rows: pd.DataFrame) -> "Rows":
        return Rows(self.schema, pd.concat([self.frame, rows]).sort_index()) if len(rows) else self

    def new_ids(self, count: int) -> range:
        """From the clock, so that a new row is never taken for one that another scenario has."""
        first = max(time.time_ns() // 1000, int(self.frame.index.to_numpy().max(initial=0)) + 1)
        return range(first, first + count)

    def with_new_rows(self, records: Sequence[Mapping[str, str]]) -> "Rows":
        rows = pd.DataFrame(records, index=self.new_ids(len(records)), columns=list(self.schema.columns))
        return self.with_rows(rows.astype("str").fillna(""))

    def without(self, rows: Sequence[int] | pd.Index) -> "Rows":
        return Rows(self.schema, self.frame.drop(index=rows, errors="ignore")) if len(rows) else self


# Most edits leave the lanes alone, and those are nearly all of a network's work and memory.
_LATEST: WeakKeyDictionary[Rows, Network] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Draft:
    sites: Rows
    lanes: Rows

    @classmethod
    def of(cls, network: Network) -> "Draft":
        tables = (SITES, network.sites), (LANES, network.lanes)
        return cls(
            *(
                Rows(
                    schema,
                    pd.DataFrame(
                        {c: plain_text(table[c]) if c in table else "" for c in schema.columns},
                        index=table.index,
                        dtype="str",
                    ),
                )
                for schema, table in tables
            )
        )

    @classmethod
    def blank(cls, sources: int, warehouses: int, destinations: int) -> "Draft":
        sites, lanes = (
            Rows(schema, pd.DataFrame(columns=list(schema.columns), dtype="str")) for schema in (SITES, LANES)
        )
        counts = zip(ROLES, (sources, warehouses, destinations), strict=True)
        named = [{"name": f"{role[0].upper()}{n + 1}", "role": role} for role, count in counts for n in range(count)]
        return cls(sites.with_new_rows(named), lanes)

    @property
    def digests(self) -> tuple[str, str]:
        return self.sites.digest, self.lanes.digest

    def table(self, name: str) -> Rows:
        return self.sites if name == SITES.name else self.lanes

    def with_table(self, rows: Rows) -> "Draft":
        return Draft(rows, self.lanes) if rows.schema == SITES else Draft(self.sites, rows)

    def sites_in(self, role: str) -> pd.DataFrame:
        return self.sites.frame[self.sites.frame["role"] == role]

    def total_quantity(self, role: str) -> Fraction | None:
        """Of the quantities that are numbers so far. None if any site of the role is unlimited."""
        total = Fraction(0)
        for text, count in self.sites_in(role)["quantity"].value_counts().items():
            if role != "destination" and (not text or text.lower() in DASHES | INFINITIES):
                return None
            with suppress(ValueError):
                total += count * Fraction(read_number(text))
        return total

    def network(self, labels: Labels) -> Network:
        _LATEST[self.lanes] = network = strict_network(
            self.sites.frame, self.lanes.frame, labels, _LATEST.get(self.lanes)
        )
        return network
