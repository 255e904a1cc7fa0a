"""Decides what each table is."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from solver.errors import Problem
from solver.files.formats.sheet import NUMBER, TEXT
from solver.files.mapping import list_columns
from solver.files.mapping.list_columns import LANE_FIELDS, SITE_FIELDS, is_lane_list, lane_fields, site_fields
from solver.files.options import EDGES_ONLY, MATRIX_KINDS, SITE_KINDS, TRANSPOSED, ReadOptions
from solver.files.tables.matrices import Matrix, as_matrix
from solver.files.tables.table import Table
from solver.files.vocabulary import MEASURES, QUANTITY_FIELDS, header, is_labels_header
from solver.model.schema import CRITERIA
from solver.numerals import quoted

RESULT_SHEETS = ("Summary", "Shipments", "Site use", "Frontier")  # of the workbook that a plan is handed over in
_SHIPMENTS = "it looks like shipments, not costs"


@dataclass
class Meaning:
    """A table and what it is taken for. Later steps may still set a table or a column aside."""

    number: int
    table: Table
    kind: str
    reason: str = ""  # for leaving it out
    fields: dict[int, str] = field(default_factory=dict)  # of a list, by column
    matrix: Matrix | None = None
    caption: str = ""  # the title that tells what a matrix holds
    transposed: bool = False
    chosen: bool = False  # by the user

    @property
    def name(self) -> str:
        return f"table {self.number} ({self.table.place})"

    @property
    def has_costs(self) -> bool:
        return self.kind == "cost" or (self.kind == "lanes" and self.column("cost") is not None)

    def column(self, field: str) -> int | None:
        return next((column for column, held in self.fields.items() if held == field), None)

    def leave_out(self, reason: str) -> None:
        self.kind, self.reason, self.fields, self.matrix = "ignore", reason, {}, None


def interpret(tables: list[Table], options: ReadOptions, problems: list[Problem]) -> list[Meaning]:
    reader = _Interpreter(tables, options)
    meanings = [reader.meaning(number, table) for number, table in enumerate(tables, 1)]
    handed_over = {m.table.sheet.file for m in meanings if m.kind == "labels"}
    for meaning in meanings:
        if not meaning.chosen and meaning.table.sheet.file in handed_over and meaning.table.sheet.name in RESULT_SHEETS:
            meaning.leave_out("it holds results")
    reader.reconsider([meaning for meaning in meanings if not meaning.chosen], meanings)
    reader.settle_columns(meanings, problems)
    problems += _unused_options(meanings, options)
    return meanings


class _Interpreter:
    """Knows all the tables, as one that could be read in two ways is settled by what the others say."""

    def __init__(self, tables: list[Table], options: ReadOptions) -> None:
        self._tables, self._options = tables, options

    def meaning(self, number: int, table: Table) -> Meaning:
        meaning = Meaning(number, table, "ignore", chosen=number in self._options.tables)
        told = {c: f for c in table.headers if (f := self._options.field_for(number, table.column_name(c)))}
        of_lanes, of_sites = (
            {column: held for column, held in guess(table).items() if held not in told.values()} | told
            for guess in (lane_fields, site_fields)
        )
        kind = self._options.tables.get(number) or self._guess_kind(meaning, of_lanes, of_sites)
        meaning.kind, meaning.transposed = kind.removesuffix(TRANSPOSED), kind.endswith(TRANSPOSED)
        if meaning.kind == "lanes":
            meaning.fields = {column: held for column, held in of_lanes.items() if held in LANE_FIELDS}
        elif meaning.kind in SITE_KINDS:
            meaning.fields = {column: held for column, held in of_sites.items() if held in SITE_FIELDS}
            if any(table.sheet.kinds[table.header_row, column] == NUMBER for column in meaning.fields):
                meaning.table = replace(table, rows=np.append(table.header_row, table.rows))  # it has no header
        elif meaning.kind in (*MATRIX_KINDS, EDGES_ONLY):
            meaning.matrix = self._matrix(meaning)
        elif meaning.chosen:
            meaning.reason = "asked"
        return meaning

    def reconsider(self, guessed: list[Meaning], meanings: list[Meaning]) -> None:
        """A word in a title must not leave the network without costs, or without demand."""
        if not any(meaning.has_costs for meaning in meanings):
            for meaning in guessed:
                if meaning.caption and not header(meaning.caption).exact:
                    meaning.kind, meaning.caption, meaning.matrix = "cost", "", self._matrix(meaning)
        if not any(m.kind in SITE_KINDS or (m.matrix and m.matrix.has_margins) for m in meanings):
            # Excel Solver's models keep the limits beside the block of shipments.
            for meaning in guessed:
                if meaning.reason == _SHIPMENTS and (matrix := self._matrix(meaning)).has_margins:
                    meaning.kind, meaning.matrix = EDGES_ONLY, matrix

    def settle_columns(self, meanings: list[Meaning], problems: list[Problem]) -> None:
        for meaning in meanings:
            meaning.fields = list_columns.one_column_each(meaning.table, meaning.fields, self._is_site, problems)
        ends = {name.casefold() for meaning in meanings for name in _lane_ends(meaning) if name}
        for meaning in meanings:
            table = meaning.table
            told = partial(self._options.field_for, meaning.number)
            free = [c for c in table.headers if c not in meaning.fields and not told(table.column_name(c))]
            if meaning.kind in SITE_KINDS and meaning.column("name") is None and free:
                meaning.fields[list_columns.name_column(table, free, lambda name: name.casefold() in ends)] = "name"

    def _guess_kind(self, meaning: Meaning, of_lanes: dict[int, str], of_sites: dict[int, str]) -> str:
        table = meaning.table
        if is_labels_header(list(table.headers.values())):
            return "labels"
        if is_lane_list(table, of_lanes):
            if {"quantity", "unit_cost", "unit_deterioration", "cost"} <= set(table.headers.values()):
                meaning.reason = "it is an exported plan"
            elif not set(of_lanes.values()) & set(MEASURES):
                meaning.reason = "it lists lanes, but no column is a cost for each unit"
            return "ignore" if meaning.reason else "lanes"
        if "role" in of_sites.values():
            return "sites"
        matrix = self._matrix(meaning)
        if matrix.margin_rows and not len(matrix.rows):
            return EDGES_ONLY
        has_site_data = bool(set(of_sites.values()) & {*QUANTITY_FIELDS, "latitude"})
        if self._is_matrix(matrix, has_site_data):
            return _matrix_kind(meaning, matrix)
        meaning.reason = (
            "" if has_site_data else "it is no matrix, and has no columns for from and to, or for a quantity"
        )
        return "sites" if has_site_data else "ignore"

    def _matrix(self, meaning: Meaning) -> Matrix:
        table = meaning.table
        field = list_columns.caption_field(table, QUANTITY_FIELDS)
        if field and len(table.rows) == 1:  # names along the top, and their quantities below
            is_number = table.sheet.kinds[table.rows[0], table.columns] == NUMBER
            has_row_label = is_number[1:].all() and not table.headers[int(table.columns[0])] and field != "capacity"
            names = np.array(
                [c for c in table.columns[is_number].tolist() if not table.said[c].is_total], dtype=np.int64
            )
            if (is_number.all() or has_row_label) and not any(table.said[column].is_quantity for column in names):
                return Matrix(table, int(table.columns[0]), table.rows[:0], names, {int(table.rows[0]): field}, {})
        return as_matrix(table, self._is_site, partial(self._options.field_for, meaning.number))

    def _is_matrix(self, matrix: Matrix, has_site_data: bool) -> bool:
        """Tells "plant, W1, W2, supply" from "plant, area, staff, supply"."""
        names = matrix.column_names
        known = any(name.casefold() in self._first_columns for name in names)
        if not matrix.is_numeric or (any(header(n).exact and header(n).field in MEASURES for n in names) and not known):
            return False
        if not has_site_data or known or matrix.has_pairs or matrix.margin_rows:
            return True
        return len(names) > 1 and not any(is_lane_list(table, lane_fields(table)) for table in self._tables)

    def _is_site(self, name: str) -> bool:
        return name.casefold() in self._listed_names

    @cached_property
    def _first_columns(self) -> set[str]:
        return {name.casefold() for table in self._tables for name in table.distinct(int(table.columns[0])) if name}

    @cached_property
    def _listed_names(self) -> set[str]:
        """The words in tables that can only be lists of sites."""
        names = set()
        for table in self._tables:
            fields = site_fields(table)
            wordy = [column for column in table.headers if column not in fields and table.share(column, TEXT) > 0.5]
            if (
                fields
                and len(fields) + len(wordy) == len(table.columns)
                and not is_lane_list(table, lane_fields(table))
            ):
                words = (name for column in wordy for name in table.distinct(column) if name)
                names |= {name.casefold() for name in words if "role" in fields.values() or not header(name).is_total}
        return names


def _matrix_kind(meaning: Meaning, matrix: Matrix) -> str:
    captions = meaning.table.captions
    if {"LHS", "RHS"} & {*matrix.column_names, *matrix.row_names}:
        meaning.reason = _SHIPMENTS
        return "ignore"
    for text in captions:
        said = header(text)
        if said.on_other_basis and "total" not in said.words:
            meaning.reason = f"{quoted(text)} is not a cost for each unit shipped"
            return "ignore"
        if said.is_result:
            meaning.reason, meaning.caption = _SHIPMENTS, text
            return "ignore"
        if (said.field in CRITERIA or (said.field == "capacity" and not matrix.has_margins)) and not matrix.has_pairs:
            meaning.caption = text
            return said.field
    return "cost"


def _lane_ends(meaning: Meaning) -> list[str]:
    if meaning.matrix:
        return meaning.matrix.row_names + meaning.matrix.column_names
    ends = [column for column, held in meaning.fields.items() if held in ("from", "to")]
    return [name for column in ends for name in meaning.table.distinct(column)]


def _unused_options(meanings: list[Meaning], options: ReadOptions) -> list[Problem]:
    absent = [number for number in options.tables if not 1 <= number <= len(meanings)]
    problems = [Problem(f"There is no table {number}; {len(meanings)} were found.") for number in absent]
    names = set()
    for meaning in meanings if options.columns else ():
        table = meaning.table
        labels = [
            *map(table.column_name, table.headers),
            *(table.distinct(meaning.matrix.label_column) if meaning.matrix else ()),
        ]
        names |= {f"{prefix}{label}".casefold() for label in labels for prefix in ("", f"{meaning.number}:")}
    unknown = [name for name in options.columns if name.strip().casefold() not in names]
    return problems + [Problem(f"No table has a column or row called {quoted(name)}.") for name in unknown]
