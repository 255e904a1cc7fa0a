"""Decides what each column of a list of lanes or of sites holds."""

from collections.abc import Callable

from solver.errors import Problem
from solver.files.formats.sheet import NOT_GIVEN, NUMBER
from solver.files.tables.table import Table
from solver.files.vocabulary import MEASURES, QUANTITY_FIELDS, SITE_TEXTS, header, role_named
from solver.model.schema import CRITERIA
from solver.model.spare_columns import unfit_value
from solver.numerals import listed, quoted

LANE_FIELDS = ("from", "to", "mode", *CRITERIA, "capacity", "supply", "demand")
SITE_FIELDS = ("name", "role", *MEASURES, *SITE_TEXTS)


def lane_fields(table: Table) -> dict[int, str]:
    said = {column: said for column, said in table.said.items() if said.field in MEASURES or not said.names_one_site}
    fields = {
        c: s.field
        for c, s in said.items()
        if s.field in LANE_FIELDS and (s.field not in ("supply", "demand") or s.is_quantity)
    }
    # "plant, warehouse, cost": the earlier tier ships to the later.
    tiers = [c for c, s in said.items() if s.tier is not None and s.field not in MEASURES]
    for end, pick in (("from", min), ("to", max)):
        if end not in fields.values() and (free := [column for column in tiers if column not in fields]):
            fields[pick(free, key=lambda column: said[column].upstream_order)] = end
    for column in [column for column, held in fields.items() if held == "capacity"]:
        fields[column] = _whose_capacity(table, column, fields)
    if not set(fields.values()) & set(CRITERIA):
        fields |= _named_by_a_caption(table, fields, CRITERIA)
    return fields


def _whose_capacity(table: Table, column: int, fields: dict[int, str]) -> str:
    """Beside a lane, "Plant capacity" is the supply at its start, and only "Capacity" is its own."""
    words = set(table.said[column].words)
    if words & {"weight", "speed", "height", "length"}:
        return "ignore"
    starts = {"from", "origin", "source"}.union(*(table.said[c].words for c, held in fields.items() if held == "from"))
    return "supply" if words & starts else "capacity" if table.said[column].tier is None else "ignore"


def is_lane_list(table: Table, fields: dict[int, str]) -> bool:
    ends = [next((column for column, held in fields.items() if held == end), None) for end in ("from", "to")]
    if ends[0] is None or ends[1] is None:
        return False
    if [table.said[column].field for column in ends if column is not None] == ["from", "to"]:
        return True
    # "warehouse, region, capacity, cost" is a list of warehouses if each is named once.
    repeats = len(table.distinct(ends[0])) < len(table.rows)
    held = set(fields.values())
    return (bool(held & set(CRITERIA)) or repeats) and (repeats or not held & set(QUANTITY_FIELDS))


def site_fields(table: Table) -> dict[int, str]:
    fields = {}
    for column, said in table.said.items():
        if said.field == "role":
            values = [value for value in table.distinct(column)[:50] if value]
            fits = said.word == "role" or 2 * sum(bool(role_named(value)) for value in values) > len(values)
        else:
            fits = said.is_handling if said.field in CRITERIA else said.field in MEASURES and not said.names_one_site
        if fits:
            fields[column] = said.field
    if not set(fields.values()) & set(QUANTITY_FIELDS):
        fields |= _named_by_a_caption(table, fields, QUANTITY_FIELDS)
    for column, said in table.said.items():
        if said.declared and not unfit_value(
            said.declared, (v for v in table.distinct(column) if v.lower() not in NOT_GIVEN)
        ):
            fields[column] = said.declared.name
    return fields


def _named_by_a_caption(table: Table, fields: dict[int, str], wanted: tuple[str, ...]) -> dict[int, str]:
    """The one unexplained column of numbers in "supply.csv" is the supply."""
    unexplained = [c for c in table.columns[1:].tolist() if c not in fields and table.share(c, NUMBER) > 0.5]
    field = caption_field(table, wanted)
    is_other = unexplained and table.said[unexplained[0]].on_other_basis
    return {unexplained[0]: field} if field and len(unexplained) == 1 and not is_other else {}


def caption_field(table: Table, wanted: tuple[str, ...]) -> str:
    return next((said.field for said in map(header, table.captions) if said.field in wanted), "")


def name_column(table: Table, free: list[int], in_lanes: Callable[[str], bool]) -> int:
    """The column by which the lanes know the sites: an id, say, rather than a city."""

    def fitness(column: int) -> tuple[int, bool, bool, bool]:
        said, used = table.said[column], sum(map(in_lanes, table.distinct(column)))
        return used, said.word == "name", said.field == "name" or said.tier is not None, table.share(column, NUMBER) < 1

    return max(free, key=fitness)


def one_column_each(
    table: Table, fields: dict[int, str], is_site: Callable[[str], bool], problems: list[Problem]
) -> dict[int, str]:
    """Keep one column for each field. The second criterion is settled later, across all tables."""

    def rank(column: int) -> tuple[int, bool, bool]:
        held, said = fields[column], table.said[column]
        return (
            sum(map(is_site, table.distinct(column)[:100])) if held in ("from", "to") else 0,
            said.words == (held,),
            said.exact,
        )

    kept = dict(fields)
    for held in dict.fromkeys(fields.values()):
        rivals = [column for column, field in fields.items() if field == held]
        if held == "deterioration" or len(rivals) == 1:
            continue
        ranks = {column: rank(column) for column in rivals}
        best = [column for column in rivals if ranks[column] == max(ranks.values())]
        if len(best) > 1 and held in MEASURES:
            names = [table.column_name(column) for column in best]
            fix = f'Name one with --column "{names[0]}={held}"' if len(set(names)) > 1 else "Rename or delete one"
            problems.append(
                Problem(f"columns {listed(list(map(quoted, names)))} could each be the {held}. {fix}", table.place)
            )
        kept = {column: field for column, field in kept.items() if field != held or column == best[0]}
    return kept
