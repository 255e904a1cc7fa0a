"""Products and periods. Each is a problem of its own, so they are never pooled unless the user says so."""

from dataclasses import replace

from solver.errors import InputProblem
from solver.files.mapping.columns import caption_field
from solver.files.mapping.evidence import distinct_rows, holds_numbers
from solver.files.mapping.meaning import Answer, Doubts, Meaning, Question
from solver.files.options import POOLED, ReadOptions
from solver.files.tables.table import Table
from solver.files.vocabulary import QUANTITY_FIELDS
from solver.numerals import listed, quoted

_KEY_FIELDS = ("name", "role", "from", "to", "mode", POOLED)
_BANDS = frozenset({"weight", "wgh", "band", "bracket", "break"})


def selected(tables: list[Table], doubts: Doubts) -> list[Table]:
    """Only the rows that `where` asks for, and without its columns."""
    for name, value in doubts.options.where.items():
        found = {table: _column_called(table, name) for table in tables}
        if not (values := values_under(tables, name)):
            doubts.problems.append(InputProblem(f"No table has a column called {quoted(name)}."))
        elif value.strip().casefold() not in map(str.casefold, values):
            doubts.problems.append(
                InputProblem(f"No row has {quoted(value)} under {quoted(name)}. It holds {_shown(values)}.")
            )
        else:
            tables = [table if column is None else _rows_with(table, column, value) for table, column in found.items()]
    return tables


def values_under(tables: list[Table], name: str) -> list[str]:
    columns = ((table, _column_called(table, name)) for table in tables)
    return list(
        dict.fromkeys(text for table, column in columns if column is not None for text in table.distinct(column))
    )


def _column_called(table: Table, name: str) -> int | None:
    return next((c for c in table.headers if table.column_name(c).casefold() == name.strip().casefold()), None)


def _rows_with(table: Table, column: int, value: str) -> Table:
    """A blank stands for every product or period."""
    wanted = table.texts(column).map(str.casefold).isin([value.strip().casefold(), ""]).to_numpy()
    return replace(table, rows=table.rows[wanted], columns=table.columns[table.columns != column])


def _shown(values: list[str]) -> str:
    return listed([quoted(value, 30) for value in dict.fromkeys(values) if value], 6)


def ask_about_parts(meanings: list[Meaning], doubts: Doubts) -> None:
    found: dict[str, list[tuple[Meaning, int]]] = {}
    for meaning in meanings:
        for column in _splitting_columns(meaning, meanings, doubts):
            found.setdefault(meaning.table.column_name(column).casefold(), []).append((meaning, column))
    for places in found.values():
        (first, column), values = places[0], [v for m, c in places for v in m.table.distinct(c) if v]
        name, values = first.table.column_name(column), list(dict.fromkeys(values))
        if _BANDS.intersection(first.table.said[column].words):
            cause = f"its costs depend on {quoted(name)}, and weight bands are not modelled. Keep one band"
            doubts.problems.append(
                InputProblem(f"{cause}, with {ReadOptions(where={name: values[0]}).as_flags()}", first.table.place)
            )
            continue
        answers = [Answer(f"only {value}", ReadOptions(where={name: value})) for value in values]
        if all(meaning.kind == "lanes" for meaning, _ in places) and not first.table.said[column].is_part:
            answers.insert(0, Answer.columns("they are modes of transport", first, {column: "mode"}))
        elif not any(meaning.matrix and meaning.matrix.label_column == c for meaning, c in places):
            answers.append(Answer("add them up", ReadOptions(columns={name: POOLED})))
        text = f"{quoted(name)} holds {_shown(values)}. Each is solved alone, and shares no capacity with the others."
        doubts.questions.append(Question(first.table.place, text, tuple(answers), part=name))


def _splitting_columns(meaning: Meaning, meanings: list[Meaning], doubts: Doubts) -> list[int]:
    """Those that tell apart rows about the same site or lane, and products that other tables have too."""
    table, spare = meaning.table, doubts.undecided(meaning)
    key = [column for column, held in meaning.fields.items() if held in _KEY_FIELDS]
    if meaning.matrix:
        if table.said[meaning.matrix.label_column].is_part and caption_field(table, ("supply", "demand")):
            return [meaning.matrix.label_column]  # a row of quantities for each
        key, spare = [meaning.matrix.label_column], [column for column in spare if table.said[column].is_part]
    if not spare or not key or (len(key) == len(meaning.fields) and not meaning.matrix):
        return []
    spare = [column for column in spare if column not in key and distinct_rows(table, [column]) > 1]
    shared = [c for c in spare if table.said[c].is_part and _is_shared(table, c, meaning, meanings)]
    if 10 * (distinct := distinct_rows(table, key)) >= 9 * len(table.rows):  # a few repeats are slips
        named = [c for c in spare if table.said[c].is_part and distinct_rows(table, [*key, c]) > distinct]
        return list(dict.fromkeys(shared + named))
    # Best are the columns named as parts, and then those with the fewest values.
    for column in sorted(
        spare, key=lambda c: (not table.said[c].is_part, holds_numbers(table, c), distinct_rows(table, [c]))
    ):
        if distinct < len(table.rows) and (more := distinct_rows(table, [*key, column])) > distinct:
            if not table.said[column].is_part and more < len(table.rows):
                continue
            key, distinct, shared = [*key, column], more, [*shared, column]
    return list(dict.fromkeys(shared))


def _is_shared(table: Table, column: int, meaning: Meaning, meanings: list[Meaning]) -> bool:
    has_quantities = set(meaning.fields.values()) & set(QUANTITY_FIELDS)
    others = (m.table for m in meanings if m is not meaning and m.fields)
    return (
        bool(has_quantities)
        and table.said[column].is_product
        and any(_column_called(t, table.headers[column]) is not None for t in others)
    )
