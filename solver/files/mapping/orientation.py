"""Decides which way each matrix ships, and sets aside those that have nothing to do with the network."""

from statistics import fmean

from solver.files.mapping.meanings import Meaning
from solver.files.options import SITE_KINDS
from solver.files.tables.matrices import Matrix
from solver.files.vocabulary import header, role_named
from solver.model.schema import ROLES

_UPSTREAM, _MIDSTREAM, _DOWNSTREAM = range(3)
_BY_FIELD = {"supply": _UPSTREAM, "demand": _DOWNSTREAM}


def orient_matrices(meanings: list[Meaning]) -> None:
    matrices = [(meaning, meaning.matrix) for meaning in meanings if meaning.matrix]
    if not matrices:
        return
    clues = [clue for meaning in meanings for clue in _clues(meaning)]
    tiers: dict[str, set[int]] = {}
    for name, tier in clues:
        tiers.setdefault(name.casefold(), set()).update(() if tier is None else [tier])
    related = _related(set(tiers), [_names(matrix) for _, matrix in matrices])
    for meaning, matrix in matrices:
        if meaning.chosen:
            continue
        if tiers and related.isdisjoint(_names(matrix)):
            meaning.leave_out("none of its names is a site of the network")
        else:
            meaning.transposed = _is_transposed(matrix, tiers)


def _related(known: set[str], matrices: list[set[str]]) -> set[str]:
    """The known sites, and all that a chain of matrices joins to them."""
    while joined := [names for names in matrices if names & known and names - known]:
        known = known.union(*joined)
    return known


def _names(matrix: Matrix) -> set[str]:
    return {name.casefold() for name in matrix.row_names + matrix.column_names}


def _is_transposed(matrix: Matrix, tiers: dict[str, set[int]]) -> bool:
    """By the first clue there is: the matrix's own margins, what other tables say, then its corner."""

    def by_margins(margins: dict[int, str]) -> float:
        return fmean([_BY_FIELD.get(field, _MIDSTREAM) for field in margins.values()] or [_MIDSTREAM])

    def by_names(names: list[str]) -> float:
        return fmean([fmean(tiers.get(name.casefold()) or [_MIDSTREAM]) for name in names] or [_MIDSTREAM])

    corner = [word for word in header(matrix.table.headers[matrix.label_column]).words if word in ("from", "to")]
    rows_downstream = (
        by_margins(matrix.margin_columns) - by_margins(matrix.margin_rows)
        or by_names(matrix.row_names) - by_names(matrix.column_names)
        or corner[:1] == ["to"]
    )
    return rows_downstream > 0


def _clues(meaning: Meaning) -> list[tuple[str, int | None]]:
    """The sites that a table gives a quantity or a role, and how far downstream that puts each."""
    if matrix := meaning.matrix:
        edges = (matrix.row_names, matrix.margin_columns), (matrix.column_names, matrix.margin_rows)
        return [
            (name, _BY_FIELD.get(field)) for names, margins in edges for field in margins.values() for name in names
        ]
    table, name_column, role_column = meaning.table, meaning.column("name"), meaning.column("role")
    if meaning.kind == "lanes":
        return [
            (name, None)
            for column, held in meaning.fields.items()
            if held in ("from", "to")
            for name in table.distinct(column)
        ]
    if name_column is None:
        return []
    names = table.sheet.texts(table.rows, name_column)
    if role_column is not None:
        roles = map(role_named, table.sheet.texts(table.rows, role_column))
        return [(name, ROLES.index(role) if role else None) for name, role in zip(names, roles, strict=True)]
    said = (
        [SITE_KINDS.index(meaning.kind) - 1]
        if meaning.kind != "sites"
        else [_BY_FIELD.get(f) for f in meaning.fields.values()]
    )
    return [(name, tier) for name in names for tier in said]
