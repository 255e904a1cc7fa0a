"""A mapping as a study keeps it: by the look of each table, so that it fits next month's files too."""

import re
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from solver.files.mapping.evidence import folded
from solver.files.mapping.meaning import SHEETS, Mapping, Meaning
from solver.files.mapping.parts import values_under
from solver.files.options import ReadOptions
from solver.files.tables.table import Table


@dataclass(frozen=True)
class KnownTable:
    title: str
    headers: list[str]
    kind: str
    fields: dict[str, str]  # by header, or by the label of a matrix's row

    def likeness(self, table: Table) -> float:
        """Above 1 is the same table: most of its headers, or its title with some of them, as sites come and go."""
        headers = set(_headers(table))
        return 1.5 * len(headers.intersection(self.headers)) / len(headers.union(self.headers)) + 0.7 * (
            _title(table) == self.title
        )


@dataclass(frozen=True)
class Remembered:
    settings: ReadOptions  # those that are about no one table
    tables: list[KnownTable]
    offered: dict[str, list[str]] = field(default_factory=dict)  # as a `Mapping` has it

    @classmethod
    def of(cls, mapping: Mapping) -> "Remembered":
        known = [_known(meaning, mapping.options) for meaning in mapping.meanings]
        return cls(replace(mapping.options, tables={}, columns={}), known, mapping.offered)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Remembered":
        tables = [KnownTable(**table) for table in stored["tables"]]
        offered = {str(name): list(map(str, values)) for name, values in dict(stored.get("offered", {})).items()}
        return cls(ReadOptions(**stored["settings"]), tables, offered)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    def after(self, earlier: "Remembered | None") -> "Remembered":
        """Return it with the earlier tables too, for files that are like those and not like its own."""
        if earlier is None:
            return self
        own = [(table.title, table.headers) for table in self.tables]
        others = [table for table in earlier.tables if (table.title, table.headers) not in own]
        return replace(self, tables=[*self.tables, *others])

    def among_sheets(self, names: list[str]) -> "Remembered":
        if self.settings.sheet is None or self._still_stands(SHEETS, self.settings.sheet, names):
            return self
        return replace(self, settings=replace(self.settings, sheet=None))

    def _still_stands(self, name: str, chosen: str, values: list[str]) -> bool:
        """A choice is asked for again if it has gone, or if there is something new to choose."""
        return chosen.casefold() in (found := folded(values)) and found <= folded([chosen, *self.offered.get(name, ())])

    def options_for(self, tables: list[Table]) -> ReadOptions:
        """Only what fits these tables."""
        pairs = sorted(
            ((k.likeness(t), -n, -p) for n, t in enumerate(tables, 1) for p, k in enumerate(self.tables)), reverse=True
        )
        matched: dict[int, int] = {}
        for likeness, number, place in pairs:
            if likeness > 1 and -number not in matched and -place not in matched.values():
                matched[-number] = -place
        if not matched:
            return ReadOptions()
        kinds, columns = dict[int, str](), dict[str, str]()
        for number, place in matched.items():
            table, known = tables[number - 1], self.tables[place]
            labels = {*map(table.column_name, table.headers), *table.distinct(int(table.columns[0]))}
            kinds |= {number: known.kind} if known.kind else {}
            columns |= {f"{number}:{label}": held for label, held in known.fields.items() if label in labels}
        where = {
            name: value
            for name, value in self.settings.where.items()
            if self._still_stands(name, value, values_under(tables, name))
        }
        return replace(self.settings, tables=kinds, columns=columns, where=where)


def _known(meaning: Meaning, options: ReadOptions) -> KnownTable:
    """What the user said is kept. The rest is worked out again, so that new values are still checked."""
    told = {label: held for label, _ in meaning.parts() if (held := options.field_for(meaning.number, label))}
    headers = [*_headers(meaning.table), *(name.casefold() for name in options.where)]
    kind = options.tables.get(meaning.number, "")
    return KnownTable(_title(meaning.table), headers, kind, told)


def _headers(table: Table) -> list[str]:
    return [table.column_name(column).casefold() for column in table.headers]


def _title(table: Table) -> str:
    """Without the digits that date a file."""
    return re.sub(r"[\W\d_]+", " ", " ".join(table.captions)).strip().casefold()
