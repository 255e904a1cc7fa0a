"""Faults in the data, placed by name rather than by row number, as the grids show them."""

from collections.abc import Iterable, Sequence
from itertools import filterfalse

import pandas as pd
import streamlit as st

from pages.parts.state.visit import Visit
from pages.parts.widgets.text import alert
from solver import InputError
from solver.errors import Fault, InputProblem
from solver.model.naming import row_name
from solver.model.schema import QUANTITY_WORDS
from solver.studies.study import Study


def in_words(study: Study, problems: Iterable[InputProblem]) -> list[str]:
    lines = []
    for problem in problems:
        if problem.row is None:
            lines.append(_as_sentence(problem.cause))
            continue
        name = row_name(problem.table, _row_of(study, problem))
        cause = "still to fill in" if _is_blank(problem) else problem.cause
        lines.append(f"{name}, {_column(study, problem)}: {cause}.".replace("?.", "?"))
    return lines


def faults_in(visit: Visit, table: str, rows: Iterable[int] | None = None, column: str = "") -> list[InputProblem]:
    network = visit.network(visit.study.draft)
    problems = network.problems if isinstance(network, InputError) else ()
    ids, shown = visit.study.draft.tables[table].frame.index, None if rows is None else set(rows)
    return [
        p
        for p in problems
        if p.table == table and p.row and column in ("", p.column) and (shown is None or ids[p.row - 1] in shown)
    ]


def fault_text(problem: InputProblem) -> str:
    return "Still to fill in." if _is_blank(problem) else _as_sentence(problem.cause)


def explain_faults(visit: Visit, place: str, faults: Sequence[InputProblem]) -> None:
    alert(st.error, [visit.refusals.pop(place, ""), *in_words(visit.study, filterfalse(_is_blank, faults))])
    alert(st.info, in_words(visit.study, filter(_is_blank, faults)), most=4)


def row_id(study: Study, problem: InputProblem) -> int:
    return study.draft.tables[problem.table].frame.index[(problem.row or 1) - 1]


def _row_of(study: Study, problem: InputProblem) -> pd.Series:
    return study.draft.tables[problem.table].frame.loc[row_id(study, problem)]


def _as_sentence(cause: str) -> str:
    return f"{cause[0].upper()}{cause[1:]}.".replace("?.", "?")


def _column(study: Study, problem: InputProblem) -> str:
    word = study.labels.column_word(problem.column)
    if problem.column != "quantity":
        return word
    row, sites = _row_of(study, problem), study.draft.sites.frame
    roles = sites["role"][sites["name"] == row["site"]].tolist() if "site" in row else [row.get("role")]
    return QUANTITY_WORDS.get(next(iter(roles), ""), word)


def _is_blank(problem: InputProblem) -> bool:
    return problem.kind is Fault.BLANK
