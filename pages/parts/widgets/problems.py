"""Faults in the data, placed by name rather than by row number, as the grids show them."""

from collections.abc import Iterable
from itertools import filterfalse

import streamlit as st

from pages.parts.state.visit import Visit
from pages.parts.widgets.text import alert
from solver import InputError
from solver.errors import Fault, Problem
from solver.model.schema import LANE_KEY, QUANTITY_WORDS, SITES, lane_name
from solver.studies.study import Study


def in_words(study: Study, problems: Iterable[Problem]) -> list[str]:
    lines = []
    for problem in problems:
        if problem.row is None:
            lines.append(f"{problem.cause[0].upper()}{problem.cause[1:]}.")
            continue
        row = study.draft.table(problem.table).frame.iloc[problem.row - 1]
        name = row["name"] if problem.table == SITES.name else lane_name(*row[LANE_KEY])
        column = study.labels.column_word(problem.column)
        column = QUANTITY_WORDS.get(row["role"], column) if problem.column == "quantity" else column
        cause = "still to fill in" if _is_blank(problem) else problem.cause
        lines.append(f"{name}, {column}: {cause}.".replace("?.", "?"))
    return lines


def point_out(visit: Visit, place: str, table: str, rows: Iterable[int] | None = None, column: str = "") -> None:
    """Beside a grid: an edit to it that was refused, and the faults in its table, rows or column."""
    study, network = visit.study, visit.network(visit.study.draft)
    problems = network.problems if isinstance(network, InputError) else ()
    ids, shown = study.draft.table(table).frame.index, None if rows is None else set(rows)
    own = [
        p
        for p in problems
        if p.table == table and p.row and column in ("", p.column) and (shown is None or ids[p.row - 1] in shown)
    ]
    with st.container():
        alert(st.error, [visit.refusals.pop(place, ""), *in_words(study, filterfalse(_is_blank, own))])
        alert(st.info, in_words(study, filter(_is_blank, own)), most=4)


def _is_blank(problem: Problem) -> bool:
    return problem.kind is Fault.BLANK
