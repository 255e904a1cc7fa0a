"""What the headers of a list say that its columns hold."""

from solver.files.formats.sheet import NOT_GIVEN, NUMBER
from solver.files.mapping.evidence import holds_numbers
from solver.files.options import IN_USE, POOLED
from solver.files.tables.table import Table
from solver.files.vocabulary import MEASURES, QUANTITY_FIELDS, SITE_TEXTS, header, role_named
from solver.model.schema import CRITERIA, LANE_RULES, LANES, TRUCK_VALUES
from solver.model.spare_columns import unfit_value

LANE_FIELDS: tuple[str, ...] = (
    "from",
    "to",
    "mode",
    *CRITERIA,
    "distance",
    "capacity",
    "supply",
    "demand",
    "estimated",
    "current",
    *LANE_RULES,
    *IN_USE,
    POOLED,
)
SITE_FIELDS = (
    "name",
    "role",
    *(field for field in MEASURES if field not in ("distance", "current")),
    *SITE_TEXTS,
    *IN_USE,
    POOLED,
)
CHARGE_FIELDS = {"fixed": "fixed_cost", "unit": "cost", "plain": "cost"}


def lane_measures(table: Table, ends: dict[int, str]) -> dict[int, str]:
    fields = {
        column: _whose_capacity(table, column, ends) if said.field == "capacity" else said.field
        for column, said in table.said.items()
        if said.field in LANE_FIELDS[2:] and column not in ends
        if said.is_quantity or said.field not in ("supply", "demand")
        if said.field == "mode" or said.exact or table.share(column, NUMBER) > 0
    }
    fields |= {column: text for column, text in table.headers.items() if text in ("estimated", "current")}
    fields |= _trucks(table) | _rules_named_outright(table)
    for column in [column for column, field in fields.items() if field in ("current", *LANE_RULES)]:
        if unfit_value(LANES.declared[fields[column]], table.distinct(column)):
            del fields[column]
    if "cost" not in fields.values() and any(header(text).is_todays_flows for text in table.captions):
        fields |= _named_by_a_caption(table, fields | ends, "current")
    if not set(fields.values()) & set(CRITERIA):
        fields |= _named_by_a_caption(table, fields | ends, caption_field(table, CRITERIA))
    return {column: field for column, field in fields.items() if field != "ignore"}


def _trucks(table: Table) -> dict[int, str]:
    """A price for a vehicle is one for a whole truck only beside its size. Otherwise the goods may count in those."""
    fields = {c: said.of_a_truck for c, said in table.said.items() if said.of_a_truck and holds_numbers(table, c)}
    return fields if sorted(fields.values()) == ["truck_cost", "truck_size"] else {}


def _rules_named_outright(table: Table) -> dict[int, str]:
    """With no size beside it, a "Truck cost" may be what each unit costs by truck, and not by rail."""
    names = {column: said.label.casefold().replace(" ", "_") for column, said in table.said.items()}
    is_by_truck = "truck_size" in names.values() or {"cost", "truck_cost"} <= set(table.headers.values())
    return {c: name for c, name in names.items() if name in LANE_RULES and (is_by_truck or name not in TRUCK_VALUES)}


def _whose_capacity(table: Table, column: int, ends: dict[int, str]) -> str:
    """Beside a lane, "Plant capacity" is the supply at its start, and only "Capacity" is its own."""
    words = set(table.said[column].words)
    if words & {"weight", "wgh", "speed", "height", "length"}:
        return "ignore"
    starts = {"from", "origin", "source"}.union(*(table.said[c].words for c, end in ends.items() if end == "from"))
    return "supply" if words & starts else "capacity" if table.said[column].tier is None else "ignore"


def site_measures(table: Table) -> dict[int, str]:
    fields: dict[int, str] = {}
    for column, said in table.said.items():
        if said.declared:
            values = (
                value for value in table.distinct(column) if said.declared.choices or value.lower() not in NOT_GIVEN
            )
            field = "" if unfit_value(said.declared, values) else said.declared.name
        elif said.field == "role":
            values_ = [value for value in table.distinct(column)[:50] if value]
            roles = sum(bool(role_named(v)) and len(header(v).words) < 3 for v in values_)  # longer ones describe
            field = "role" * (said.word == "role" or 2 * roles > len(values_))
        elif said.field == "deterioration":
            field = said.field * said.is_handling
        elif said.charge:
            field = _charge_field(table, column)
        else:
            is_measure = said.field in MEASURES and said.field not in ("cost", "current") and not said.names_one_site
            field = said.field * (is_measure and (said.exact or table.share(column, NUMBER) > 0))
        fields |= {column: field} if field else {}
    if not set(fields.values()) & set(QUANTITY_FIELDS):
        fields |= _named_by_a_caption(table, fields, caption_field(table, QUANTITY_FIELDS) or caption_charge(table))
    return fields


def _charge_field(table: Table, column: int) -> str:
    """A bare "cost" in "fixed_costs.csv" is a fixed cost."""
    said = table.said[column]
    if said.charge == "plain" and caption_charge(table) == "fixed_cost":
        return "fixed_cost"
    return CHARGE_FIELDS.get(said.charge, "") if said.exact or table.share(column, NUMBER) > 0 else ""


def _named_by_a_caption(table: Table, fields: dict[int, str], field: str) -> dict[int, str]:
    """The one unexplained column of numbers in "supply.csv" is the supply."""
    unexplained = [
        column
        for column, said in list(table.said.items())[1:]
        if column not in fields and holds_numbers(table, column) and not (said.is_part or said.field == "name")
    ]
    is_free = field and field not in fields.values() and len(unexplained) == 1
    return {unexplained[0]: field} if is_free and not table.said[unexplained[0]].on_other_basis else {}


def caption_field(table: Table, wanted: tuple[str, ...]) -> str:
    return next((said.field for said in map(header, table.captions) if said.field in wanted), "")


def caption_charge(table: Table) -> str:
    return next(
        (CHARGE_FIELDS[said.charge] for said in map(header, table.captions) if said.charge in ("fixed", "unit")), ""
    )
