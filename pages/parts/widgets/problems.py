"""Faults in the data, placed by name rather than by row number, as the grids show them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import filterfalse
from typing import Any

import pandas as pd
import streamlit as st

from pages.parts.state.visit import Visit
from pages.parts.widgets.text import alert
from solver import InputError
from solver.errors import Fault, Problem
from solver.model.schema import LANE_KEY, QUANTITY_WORDS, SITES, lane_name
from solver.numerals import listed
from solver.studies.study import Study


def in_words(study: Study, problems: Iterable[Problem]) -> list[str]:
    lines = []
    for problem in problems:
        if problem.row is None:
            lines.append(f"{problem.cause[0].upper()}{problem.cause[1:]}.")
            continue
        row = _row_of(study, problem)
        name = row["name"] if problem.table == SITES.name else lane_name(*row[LANE_KEY])
        cause = "still to fill in" if _is_blank(problem) else problem.cause
        lines.append(f"{name}, {_column(study, problem)}: {cause}.".replace("?.", "?"))
    return lines


def faults_in(visit: Visit, table: str, rows: Iterable[int] | None = None, column: str = "") -> list[Problem]:
    network = visit.network(visit.study.draft)
    problems = network.problems if isinstance(network, InputError) else ()
    ids, shown = visit.study.draft.table(table).frame.index, None if rows is None else set(rows)
    return [
        p
        for p in problems
        if p.table == table and p.row and column in ("", p.column) and (shown is None or ids[p.row - 1] in shown)
    ]


def row_marks(study: Study, faults: Iterable[Problem], by_lane_ends: bool = False) -> dict[Any, str]:
    """For `grid`: the columns to fix in each row or, in a matrix, the destinations to fix for each origin."""
    columns: dict[Any, list[str]] = defaultdict(list)
    for fault in faults:
        row = _row_of(study, fault)
        columns[row["from"] if by_lane_ends else row.name].append(row["to"] if by_lane_ends else _column(study, fault))
    return {row: listed(list(dict.fromkeys(names)), 3) for row, names in columns.items()}


def point_out(visit: Visit, place: str, faults: list[Problem]) -> None:
    """Below a grid: what became of an edit to it, and why its faults are faults."""
    with st.container():
        alert(st.success, [visit.receipts.pop(place, "")])
        alert(st.error, [visit.refusals.pop(place, ""), *in_words(visit.study, filterfalse(_is_blank, faults))])
        alert(st.info, in_words(visit.study, filter(_is_blank, faults)), most=4)


def _row_of(study: Study, problem: Problem) -> pd.Series:
    return study.draft.table(problem.table).frame.iloc[(problem.row or 1) - 1]


def _column(study: Study, problem: Problem) -> str:
    word = study.labels.column_word(problem.column)
    return QUANTITY_WORDS.get(_row_of(study, problem)["role"], word) if problem.column == "quantity" else word


def _is_blank(problem: Problem) -> bool:
    return problem.kind is Fault.BLANK
