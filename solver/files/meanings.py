"""Decides what each table is, and what each of its columns holds."""

from dataclasses import dataclass, field
from functools import cached_property

from solver.errors import Problem
from solver.files.matrices import Matrix, as_matrix
from solver.files.options import MATRIX_KINDS, SITE_KINDS, TRANSPOSED, ReadOptions
from solver.files.sheet import NUMBER, column_letters
from solver.files.tables import Table
from solver.files.vocabulary import MEASURES, QUANTITY_FIELDS, Header, header, is_labels_header, role_named
from solver.numerals import listed, quoted
from solver.schema import CRITERIA

RESULT_SHEETS = ("Summary", "Shipments", "Site use", "Frontier")  # of the workbook that a plan is handed over in
_LANE_FIELDS = ("from", "to", "mode", *CRITERIA, "capacity", "supply", "demand")
_SITE_FIELDS = ("name", "role", *MEASURES)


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

    def column(self, field: str) -> int | None:
        return next((column for column, held in self.fields.items() if held == field), None)

    def column_name(self, column: int) -> str:
        """The header or, for a column without one, its letter."""
        return self.table.headers[column] or column_letters(column)

    def leave_out(self, reason: str) -> None:
        self.kind, self.reason, self.fields, self.matrix = "ignore", reason, {}, None


def interpret(tables: list[Table], options: ReadOptions, problems: list[Problem]) -> list[Meaning]:
    context = _Context(tables)
    meanings = [_meaning(number, table, options, context) for number, table in enumerate(tables, 1)]
    handed_over = {m.table.sheet.file for m in meanings if m.kind == "labels"}
    for meaning in meanings:
        if not meaning.chosen and meaning.table.sheet.file in handed_over and meaning.table.sheet.name in RESULT_SHEETS:
            meaning.leave_out("it holds results")
    for meaning in meanings:
        if meaning.kind == "lanes":
            _settle_rivals(meaning, problems)
    ends = {name.casefold() for meaning in meanings for name in _lane_ends(meaning)}
    for meaning in meanings:
        if meaning.kind in SITE_KINDS:
            _pick_name_column(meaning, options, ends)
            _settle_rivals(meaning, problems)
    problems += _unused_options(meanings, options)
    return meanings


class _Context:
    """What the other tables say, for a table that could be read in two ways."""

    def __init__(self, tables: list[Table]) -> None:
        self._tables = tables

    @cached_property
    def has_lane_list(self) -> bool:
        return any(_is_lane_list(table, _lane_fields(table)) for table in self._tables)

    @cached_property
    def names(self) -> frozenset[str]:
        """Whatever stands in the first column of any table."""
        return frozenset(name for table in self._tables for name in table.distinct(int(table.columns[0])) if name)

    @cached_property
    def names_with_roles(self) -> frozenset[str]:
        listed_sites = (table for table in self._tables if "role" in _site_fields(table).values())
        return frozenset(name for table in listed_sites for name in table.distinct(int(table.columns[0])) if name)


def _meaning(number: int, table: Table, options: ReadOptions, context: _Context) -> Meaning:
    meaning = Meaning(number, table, "ignore", chosen=number in options.tables)
    given = {c: f for c in table.headers if (f := options.field_for(number, meaning.column_name(c)))}
    lane_fields, site_fields = _overruled(_lane_fields(table), given), _overruled(_site_fields(table), given)
    kind = options.tables.get(number) or _guess_kind(meaning, lane_fields, site_fields, context)
    meaning.kind, meaning.transposed = kind.removesuffix(TRANSPOSED), kind.endswith(TRANSPOSED)
    if meaning.kind == "lanes":
        meaning.fields = {column: f for column, f in lane_fields.items() if f in _LANE_FIELDS}
    elif meaning.kind in SITE_KINDS:
        meaning.fields = {column: f for column, f in site_fields.items() if f in _SITE_FIELDS}
    elif meaning.kind in MATRIX_KINDS:
        meaning.matrix = as_matrix(table, context.names_with_roles)
    elif meaning.chosen:
        meaning.reason = "asked"
    return meaning


def _overruled(guessed: dict[int, str], given: dict[int, str]) -> dict[int, str]:
    return {column: field for column, field in guessed.items() if field not in given.values()} | given


def _guess_kind(meaning: Meaning, lane_fields: dict[int, str], site_fields: dict[int, str], context: _Context) -> str:
    table = meaning.table
    if is_labels_header(list(table.headers.values())):
        return "labels"
    if _is_lane_list(table, lane_fields):
        is_plan = {"quantity", "unit_cost", "unit_deterioration", "cost"} <= set(table.headers.values())
        meaning.reason = (
            "it holds shipments, not costs" if is_plan or not set(lane_fields.values()) & set(MEASURES) else ""
        )
        return "ignore" if meaning.reason else "lanes"
    if "role" in site_fields.values():
        return "sites"
    matrix = as_matrix(table, context.names_with_roles)
    has_site_data = bool(set(site_fields.values()) & {*QUANTITY_FIELDS, "latitude"})
    headed_by_measures = any(header(name).exact and header(name).field in MEASURES for name in matrix.column_names)
    if matrix.is_numeric and not headed_by_measures and (not has_site_data or _has_sites_for_columns(matrix, context)):
        return _matrix_kind(meaning, matrix)
    meaning.reason = "" if has_site_data else "its headers are not those of sites, lanes or a matrix"
    return "sites" if has_site_data else "ignore"


def _has_sites_for_columns(matrix: Matrix, context: _Context) -> bool:
    """Tells "plant, W1, W2, supply" from "plant, area, staff, supply"."""
    names = matrix.column_names
    if not names:
        return False
    known = bool(context.names.intersection(names))
    return known or matrix.has_pairs or bool(matrix.margin_rows) or (len(names) > 1 and not context.has_lane_list)


def _matrix_kind(meaning: Meaning, matrix: Matrix) -> str:
    captions = meaning.table.captions
    checks = {"LHS", "RHS"} & {*matrix.column_names, *matrix.row_names}
    for text in captions:
        said = header(text)
        if checks or (said.is_result and text in captions[: 1 + len(meaning.table.titles)]):
            meaning.reason = "it looks like shipments, not costs"
            return "ignore"
        lane_limits = said.field == "capacity" and not (matrix.margin_rows or matrix.margin_columns)
        if (said.field in CRITERIA or lane_limits) and not matrix.has_pairs:
            meaning.caption = text
            return said.field
    return "cost"


def _lane_fields(table: Table) -> dict[int, str]:
    fields = {column: said.field for column, said in table.said.items() if said.field in _LANE_FIELDS}
    # "plant, warehouse, cost": the earlier tier ships to the later.
    tiers = sorted(
        (s.tier, c)
        for c, s in table.said.items()
        if s.tier is not None and s.field not in MEASURES and not _is_numbered(s)
    )
    for end, candidates in (("from", tiers), ("to", tiers[::-1])):
        if end not in fields.values():
            fields |= dict.fromkeys([column for _, column in candidates if column not in fields][:1], end)
    return {c: f for c, f in fields.items() if f not in ("from", "to") or not _is_numbered(table.said[c])}


def _is_numbered(said: Header) -> bool:
    """ "Source 1" and "Warehouse B" name one site, not a column of them."""
    return len(said.words) > 1 and (said.words[-1].isdigit() or len(said.words[-1]) == 1)


def _is_lane_list(table: Table, fields: dict[int, str]) -> bool:
    ends = [next((column for column, held in fields.items() if held == end), None) for end in ("from", "to")]
    if ends[0] is None or ends[1] is None:
        return False
    if [table.said[column].field for column in ends if column is not None] == ["from", "to"]:
        return True
    # "warehouse, region, capacity, cost" is a list of warehouses if each is named once.
    repeats = len(table.distinct(ends[0])) < len(table.rows)
    return bool(set(fields.values()) & set(CRITERIA)) and (repeats or not set(fields.values()) & set(QUANTITY_FIELDS))


def _site_fields(table: Table) -> dict[int, str]:
    fields = {}
    for column, said in table.said.items():
        if said.field == "role" and said.word != "role":
            values = [value for value in table.distinct(column)[:50] if value]
            if 2 * sum(bool(role_named(value)) for value in values) <= len(values):
                continue
        if said.field in _SITE_FIELDS[1:] and not _is_numbered(said):
            fields[column] = said.field
    return fields


def _lane_ends(meaning: Meaning) -> list[str]:
    if meaning.matrix:
        return meaning.matrix.row_names + meaning.matrix.column_names
    return [
        name
        for column, held in meaning.fields.items()
        if held in ("from", "to")
        for name in meaning.table.distinct(column)
    ]


def _pick_name_column(meaning: Meaning, options: ReadOptions, ends: set[str]) -> None:
    """The column by which the lanes know the sites: an id, say, rather than a city."""
    table = meaning.table
    if "name" in meaning.fields.values():
        return

    def fitness(column: int) -> tuple[int, bool, bool, bool]:
        said, used = (table.said[column], sum(name.casefold() in ends for name in table.distinct(column) if name))
        return (
            used,
            said.word == "name",
            said.field == "name" or said.tier is not None,
            table.share(column, NUMBER) < 1,
        )

    free = [
        c
        for c in table.headers
        if c not in meaning.fields and not options.field_for(meaning.number, meaning.column_name(c))
    ]
    if free:
        meaning.fields[max(free, key=fitness)] = "name"


def _settle_rivals(meaning: Meaning, problems: list[Problem]) -> None:
    """Keep one column for each field. The second criterion is settled later, across all tables."""
    said = meaning.table.said
    for held in dict.fromkeys(meaning.fields.values()):
        rivals = [column for column, field in meaning.fields.items() if field == held]
        if held == "deterioration" or len(rivals) == 1:
            continue
        rank = {column: (said[column].words == (held,), said[column].exact) for column in rivals}
        best = [column for column in rivals if rank[column] == max(rank.values())]
        if len(best) > 1 and held in MEASURES:
            names = [meaning.column_name(column) for column in best]
            cause = f"columns {listed([quoted(name) for name in names])} could each be the {held}"
            fix = f'Name one with --column "{names[0]}={held}"' if len(set(names)) > 1 else "Rename or delete one"
            problems.append(Problem(f"{cause}. {fix}", meaning.table.place))
        meaning.fields = {
            column: field for column, field in meaning.fields.items() if field != held or column == best[0]
        }


def _unused_options(meanings: list[Meaning], options: ReadOptions) -> list[Problem]:
    names = {
        f"{prefix}{m.column_name(c)}".casefold()
        for m in meanings
        for c in m.table.headers
        for prefix in ("", f"{m.number}:")
    }
    return [
        *(
            Problem(f"There is no table {n}; {len(meanings)} were found.")
            for n in options.tables
            if not 1 <= n <= len(meanings)
        ),
        *(
            Problem(f"No table has a column {quoted(name)}.")
            for name in options.columns
            if name.strip().casefold() not in names
        ),
    ]
