"""Settles which column or matrix is the second criterion, and what the criteria and their units are called."""

from dataclasses import dataclass, fields, replace

from solver.errors import Problem
from solver.files.formulas import as_typed
from solver.files.mapping.meanings import Meaning
from solver.files.options import SITE_KINDS, ReadOptions
from solver.files.vocabulary import QUANTITY_FIELDS, header
from solver.model.schema import Labels
from solver.numerals import CURRENCY, listed, quoted

_SECOND = "deterioration"


@dataclass(frozen=True)
class _Candidate:
    meaning: Meaning
    column: int | None  # None for a whole matrix
    text: str

    @property
    def family(self) -> str:
        """Candidates of one family, in different tables, are stages of one criterion."""
        return header(self.text).word or self.text.casefold()

    def set_aside(self) -> None:
        if self.column is None:
            self.meaning.leave_out("another second criterion is used")
        else:
            self.meaning.fields.pop(self.column, None)


def settle_second_criterion(meanings: list[Meaning], options: ReadOptions, problems: list[Problem]) -> str:
    """Set the other candidates aside, and give the header or title of the one to use. Empty if none."""
    if options.criterion:
        _claim(meanings, options.criterion)
    candidates = [c for meaning in meanings for c in _candidates(meaning)]
    of_lanes = [c for c in candidates if c.meaning.kind not in SITE_KINDS]
    if options.criterion:
        picked = [c for c in of_lanes if _is_called(c.text, options.criterion)]
        picked = picked or [c for c in of_lanes if c.family == options.criterion.strip().casefold()]
        if not picked:
            known = f" The candidates are {_names(of_lanes)}." if of_lanes else ""
            problems.append(Problem(f"No column or matrix is called {quoted(options.criterion)}.{known}"))
    else:
        told = [c for c in of_lanes if _was_told(c, options)]
        picked = told + [c for c in of_lanes if c.family == _SECOND and c not in told] or of_lanes
        rivals_in_a_table = len({c.meaning.number for c in picked}) < len(picked)
        if rivals_in_a_table or (not told and len({c.family for c in picked}) > 1):
            cause = f"{_names(picked)} could each be the second criterion"
            fix = f"Choose one with --criterion {quoted(picked[0].text)}"
            problems.append(Problem(f"{cause}. {fix}", picked[0].meaning.table.sheet.place))
            picked = picked[:1]
    families, served = {c.family for c in picked}, {c.meaning.number for c in picked}
    for candidate in candidates:
        another_stage = candidate.meaning.number not in served and (
            candidate.family in families or _was_told(candidate, options)
        )
        if candidate not in picked and not another_stage:
            candidate.set_aside()
        served |= {candidate.meaning.number} if another_stage else set()
    return picked[0].text if picked else ""


def _claim(meanings: list[Meaning], criterion: str) -> None:
    """Any column or matrix can be named as the second criterion, whatever it is called."""
    for meaning in meanings:
        if meaning.kind == "lanes":
            meaning.fields |= {c: _SECOND for c, text in meaning.table.headers.items() if _is_called(text, criterion)}
        elif meaning.matrix and not meaning.chosen and any(_is_called(t, criterion) for t in meaning.table.captions):
            meaning.kind, meaning.caption = _SECOND, criterion


def _candidates(meaning: Meaning) -> list[_Candidate]:
    if meaning.kind == _SECOND:
        return [_Candidate(meaning, None, meaning.caption or _SECOND)]
    return [
        _Candidate(meaning, c, meaning.table.column_name(c)) for c, held in meaning.fields.items() if held == _SECOND
    ]


def _was_told(candidate: _Candidate, options: ReadOptions) -> bool:
    if candidate.column is None:
        return candidate.meaning.chosen
    return options.field_for(candidate.meaning.number, candidate.text) == _SECOND


def _is_called(text: str, name: str) -> bool:
    return name.strip().casefold() in (text.casefold(), header(text).label.casefold())


def _names(candidates: list[_Candidate]) -> str:
    return listed([quoted(text) for text in dict.fromkeys(candidate.text for candidate in candidates)])


def read_labels(meanings: list[Meaning], second: str, notices: list[str]) -> Labels:
    """From a table of labels where there is one, and otherwise from the headers."""
    units = _units(meanings)
    for kind, found in units.items():
        if len(found) > 1:
            notices.append(f"The headers give the {kind} in {listed(list(found))}. Nothing was converted.")
    said, first = header(second), {kind: next(iter(found), "") for kind, found in units.items()}
    name = said.label if first[_SECOND] else second
    if said.word == _SECOND:
        name = ""
    elif len(said.words) > 3:  # a matrix's title
        name = said.word.upper() if said.word.startswith("co2") else said.word.capitalize()
    labels = Labels(deterioration=name, **{f"{kind}_unit": unit for kind, unit in first.items()})
    known = {field.name for field in fields(Labels)}
    for table in (meaning.table for meaning in meanings if meaning.kind == "labels"):
        keys, values = (
            table.sheet.words.take(table.sheet.codes[table.rows, column]) for column in table.columns[[0, -1]]
        )
        values = as_typed(values) if table.sheet.separator else values
        labels = replace(
            labels, **{key: value for key, value in zip(keys.str.lower(), values, strict=True) if key in known}
        )
    return labels


def _units(meanings: list[Meaning]) -> dict[str, dict[str, None]]:
    """ "Cost (€/t)" gives totals in € and quantities in t. "Distance (km)" gives no unit for a total."""
    units: dict[str, dict[str, None]] = {"cost": {}, _SECOND: {}, "quantity": {}}
    for meaning in meanings:
        headed = [(held, meaning.table.said[column].unit) for column, held in meaning.fields.items()]
        for held, unit in [*headed, (meaning.kind, header(meaning.caption).unit)]:
            total, per, quantity = (part.strip() for part in unit.replace(" per ", "/").partition("/"))
            if held in QUANTITY_FIELDS and total:
                units["quantity"][total] = None
            elif held in units and (per or CURRENCY.fullmatch(total)):
                units[held][total] = None
                units["quantity"] |= {quantity: None} if quantity not in ("", "unit") else {}
    return units
