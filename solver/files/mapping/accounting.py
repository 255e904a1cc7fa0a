"""The last step: a column that nothing has claimed is asked about, if it may bear on the result."""

from solver.files.mapping.evidence import holds_numbers
from solver.files.mapping.meaning import Answer, Doubts, Meaning
from solver.files.mapping.measures import other_parts
from solver.files.mapping.unexplained import unexplained_numbers
from solver.files.options import IN_USE
from solver.files.tables.table import Table
from solver.model.schema import LANES, YES_OR_NO
from solver.numerals import listed, quoted

_STATES = frozenset(
    {"available", "unavailable", "active", "inactive", "open", "closed", "enabled", "allowed", "blocked"}
)


def account_for_columns(meanings: list[Meaning], has_second_criterion: bool, doubts: Doubts) -> None:
    asked = {name for question in doubts.questions for answer in question.answers for name in answer.options.columns}
    for meaning in (own for own in meanings if own.fields and (own.kind == "lanes" or own.lists_sites)):
        table, spare, numbers = meaning.table, list[str](), unexplained_numbers(meaning, doubts)
        for column in doubts.undecided(meaning):
            if f"{meaning.number}:{table.column_name(column)}" in asked or table.headers[column] in LANES.declared:
                continue
            if is_yes_or_no(table, column) and not _only_receives(meaning):
                _ask_whether_in_use(meaning, column, doubts)
            elif _may_be_a_cost(meaning, column):
                _ask_whether_a_cost(meaning, column, doubts)
            elif column in numbers and not (table.said[column].field or table.said[column].may_be_todays):
                if meaning.has_costs and not has_second_criterion and table.said[column].says_nothing:
                    _ask_whether_a_criterion(meaning, column, doubts)
                else:
                    spare.append(quoted(table.column_name(column)))
        if spare:
            doubts.warn(f"the numbers under {listed(spare)} in {meaning.name} are not used.")


def is_yes_or_no(table: Table, column: int) -> bool:
    """Numbers are one only under a header that says so. A column that is the same throughout tells no rows apart."""
    words = {text.lower() for text in table.distinct(column)[:20] if text}
    if holds_numbers(table, column) and not names_a_state(table, column):
        return False
    return {YES_OR_NO.get(word) for word in words} == {"yes", "no"}


def names_a_state(table: Table, column: int) -> bool:
    return not _STATES.isdisjoint(table.said[column].words)


def _only_receives(meaning: Meaning) -> bool:
    fields = set(meaning.fields.values())
    return meaning.kind == "destinations" or (meaning.lists_sites and "demand" in fields and "role" not in fields)


def _ask_whether_in_use(meaning: Meaning, column: int, doubts: Doubts) -> None:
    noun = "site" if meaning.lists_sites else "lane"
    answers = [Answer.columns(f"{word} closes the {noun}", meaning, {column: field}) for field, word in IN_USE.items()]
    text = f"Does {quoted(meaning.table.column_name(column))} say which {noun}s may be used?"
    doubts.ask(meaning, text, *answers, Answer.columns("leave it out", meaning, {column: "ignore"}))


def _may_be_a_cost(meaning: Meaning, column: int) -> bool:
    """What is known to be a total, the second criterion, or a cost that we cannot model has been told of already."""
    said = meaning.table.said[column]
    is_explained = (
        said.mentions_a_total or said.on_other_basis or said.field == "deterioration" or said.charge == "unmodelled"
    )
    return said.has_currency and holds_numbers(meaning.table, column) and not (is_explained or _only_receives(meaning))


def _ask_whether_a_cost(meaning: Meaning, column: int, doubts: Doubts) -> None:
    labels = {"cost": "paid for each unit"} | (
        {"fixed_cost": "paid once if the site is open"} if meaning.lists_sites else {}
    )
    answers = [
        Answer.columns(label, meaning, other_parts(meaning, field) | {column: field}) for field, label in labels.items()
    ]
    text = f"Is {quoted(meaning.table.column_name(column))} a part of the cost?"
    doubts.ask(meaning, text, *answers, Answer.columns("leave it out", meaning, {column: "ignore"}))


def _ask_whether_a_criterion(meaning: Meaning, column: int, doubts: Doubts) -> None:
    labels = {
        "deterioration": "it is the second criterion",
        "capacity": "it is the lane's capacity",
        "ignore": "leave it out",
    }
    answers = (
        Answer.columns(label, meaning, {column: field})
        for field, label in labels.items()
        if meaning.column(field) is None
    )
    doubts.ask(
        meaning, f"No second criterion was found. What is {quoted(meaning.table.column_name(column))}?", *answers
    )
