"""Says what the tables and columns were taken for. Files in the product's own form need no remark."""

from solver.files.meanings import Meaning
from solver.files.vocabulary import header
from solver.numerals import listed, quoted


def taken_for(meaning: Meaning) -> str:
    if meaning.kind == "ignore":
        return f"left out, as {meaning.reason.removeprefix('as ')}"
    if matrix := meaning.matrix:
        content = "(cost, deterioration) pairs" if matrix.has_pairs else meaning.caption or meaning.kind
        direction = "from its columns to its rows" if meaning.transposed else "from its rows to its columns"
        margins = list(dict.fromkeys([*matrix.margin_columns.values(), *matrix.margin_rows.values()]))
        if not len(matrix.rows):
            return f"a row of {listed(margins)}"
        return f"a matrix of {content}, {direction}" + (f", with {listed(margins)}" if margins else "")
    return f"a list of {meaning.kind}"


def assumptions(meanings: list[Meaning], second_criterion: str) -> list[str]:
    notices = []
    for meaning in meanings:
        said = meaning.table.said
        renamed = [
            f"{quoted(meaning.column_name(c))} as {f}"
            for c, f in sorted(meaning.fields.items())
            if said[c].words != header(f).words
        ]
        spare = [
            quoted(meaning.column_name(column)) for column in said if meaning.fields and column not in meaning.fields
        ]
        if meaning.matrix or meaning.kind == "ignore" or renamed or spare:
            remarks = [
                taken_for(meaning),
                *([f"took {listed(renamed)}"] if renamed else []),
                *([f"left out {listed(spare)}"] if spare else []),
            ]
            notices.append(f"Table {meaning.number} ({meaning.table.place}): {'; '.join(remarks)}.")
    if (
        meanings
        and not second_criterion
        and not any(meaning.matrix and meaning.matrix.has_pairs for meaning in meanings)
    ):
        notices.append("Found no second criterion, so this solves for cost alone. Name one with --criterion.")
    return notices
