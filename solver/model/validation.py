"""Turns two raw tables into clean ones, or lists everything that is wrong with them."""

import difflib
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from solver.errors import Fault, InputError, Problem
from solver.model.scaling import without_noise
from solver.model.schema import (
    CRITERIA,
    DESTINATION,
    LANE_KEY,
    LANES,
    ROLES,
    SITES,
    SOURCE,
    Floats,
    Ints,
    Mask,
    TableSchema,
    lane_name,
    tidy,
)
from solver.numerals import DASHES, INFINITIES, PLAIN, plain, quoted, read_number

UNCOMPUTED = "#NO-VALUE"  # what the workbook readers put for a formula with no stored result
SPREADSHEET_ERRORS = frozenset(
    {UNCOMPUTED, "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}
)
_MOST_OF_A_KIND = 1000
_SUGGESTION_BUDGET = 200_000  # name comparisons; a suggestion is a courtesy, not worth a long wait
_KEY = ["name", "role"]
_LARGEST, _SMALLEST = 1e100, 1e-100


@dataclass(frozen=True)
class CleanTables:
    sites: pd.DataFrame
    lanes: pd.DataFrame
    roles: Ints
    origins: Ints
    targets: Ints
    parsed_sites: "_Table"


def validate(sites: pd.DataFrame, lanes: pd.DataFrame, earlier: CleanTables | None = None) -> CleanTables:
    """`earlier` came from these very lanes. They are not checked again unless a name or a role has changed."""
    problems = _missing_columns(SITES, sites) + _missing_columns(LANES, lanes)
    if problems:
        raise InputError(problems)
    roles = _check_sites(site_table := _Table(SITES, sites, earlier.parsed_sites if earlier else None))
    if earlier and not site_table.problems and (clean := site_table.frame())[_KEY].equals(earlier.sites[_KEY]):
        return replace(earlier, sites=clean, parsed_sites=site_table)
    lane_table = _Table(LANES, lanes)
    origins, targets = (_find_sites(lane_table, end, site_table.clean["name"]) for end in ("from", "to"))
    _check_lanes(lane_table, roles, origins, targets)
    if problems := site_table.sorted_problems() + lane_table.sorted_problems():
        raise InputError(problems)
    return CleanTables(site_table.frame(), lane_table.frame(), roles, origins, targets, site_table)


def clean_name(value: object) -> str:
    """A name in the one spelling under which it is compared and shown."""
    text = plain(value) if isinstance(value, float) else str(value)
    return tidy(unicodedata.normalize("NFC", text))


def _missing_columns(schema: TableSchema, table: pd.DataFrame) -> list[Problem]:
    if not isinstance(table, pd.DataFrame):
        return [Problem(f"must be a DataFrame, not {type(table).__name__}", schema.name)]
    schema.check_size(len(table))
    headers = _headers(table)
    absent = [Problem("this column is missing", schema.name, column=c) for c in schema.required if c not in headers]
    twice = [
        Problem("this column is there twice", schema.name, column=c) for c in schema.columns if headers.count(c) > 1
    ]
    return absent + twice


def _headers(table: pd.DataFrame) -> list[str]:
    return [str(header).strip().lower() for header in table.columns]


class _Table:
    """One table's columns, parsed, and the problems found in it so far."""

    def __init__(self, schema: TableSchema, raw: pd.DataFrame, sound: "_Table | None" = None) -> None:
        """A column that is as it was in the `sound` table, which had no problems, is not parsed again."""
        self.schema, self.raw = schema, raw.set_axis(_headers(raw), axis="columns")
        self.problems: list[Problem] = []
        self.unreadable: dict[str, Mask] = {}
        self.clean: dict[str, pd.Series] = {}
        for column in schema.columns:
            values = self.raw[column] if column in self.raw else pd.Series(np.full(len(raw), np.nan))
            if sound and values.equals(sound.raw.get(column)):
                self.clean[column], self.unreadable[column] = sound.clean[column], np.zeros(len(raw), dtype=bool)
            else:
                self.clean[column] = (self._text if column in schema.text else self._numbers)(column, values)

    def check_declared(self, is_destination: Mask | bool = False) -> None:
        for name, column in self.schema.declared.items():
            values = self.clean[name]
            if column.never_unlimited:
                self.report(name, values == np.inf, column.never_unlimited)
            if column.not_at_destinations:
                given = ~values.isin(["", *column.choices[:1]]) if column.is_text else values > 0
                self.report(name, given & is_destination, column.not_at_destinations)
            if bound := column.bound:
                self.report(name, values.abs() > bound, f"a {name} lies between -{bound} and {bound}")

    def report(
        self, column: str, wrong: Mask | pd.Series, cause: str | Callable[[int], str], kind: Fault = Fault.WRONG
    ) -> None:
        rows = np.flatnonzero(wrong).tolist()
        for row in rows[:_MOST_OF_A_KIND]:
            text = cause if isinstance(cause, str) else cause(row)
            self.problems.append(Problem(text, self.schema.name, row + 1, column, kind))
        if rest := rows[_MOST_OF_A_KIND:]:
            more = f"{len(rest):,} more rows from here on have the same kind of fault"
            self.problems.append(Problem(more, self.schema.name, rest[0] + 1, column, kind))

    def require(self, column: str, cause: str, where: Mask | bool = True) -> None:
        absent = ~np.isfinite(self.clean[column].to_numpy()) & ~self.unreadable[column]
        self.report(column, absent & where, cause, Fault.BLANK)

    def sorted_problems(self) -> list[Problem]:
        return sorted(self.problems, key=lambda problem: problem.row or 0)

    def frame(self) -> pd.DataFrame:
        text = {column: _spelled_out(self.clean[column]) for column in self.schema.text}
        numbers = {column: self.clean[column].replace(np.inf, np.nan) for column in self.schema.numeric}
        return pd.DataFrame(text | numbers, copy=False)[list(self.schema.columns)]

    def _text(self, column: str, values: pd.Series) -> pd.Series:
        codes, distinct = _distinct(values)
        names = [*map(clean_name, distinct.tolist()), ""]  # code -1, a missing value, picks the last
        faults = [_name_fault(name) for name in names]
        if choices := self.schema.declared[column].choices:
            names = ["" if name in DASHES else name.lower() for name in names]
            advice = f"use {', '.join(choices[:-1])} or {choices[-1]}"
            faults = ["" if name in ("", *choices) else f"{quoted(name)} is not a {column}; {advice}" for name in names]
        self.report(column, np.array([bool(fault) for fault in faults])[codes], lambda row: faults[codes[row]])
        merged, categories = pd.factorize(pd.Index(names, dtype="str"))
        return pd.Series(pd.Categorical.from_codes(merged[codes], categories))

    def _numbers(self, column: str, values: pd.Series) -> pd.Series:
        is_numeric = pd.api.types.is_any_real_numeric_dtype(values) and values.dtype != np.float32
        codes, distinct = _distinct(values if is_numeric or values.dtype == "category" else values.astype("str"))
        numbers, faults = (distinct.to_numpy(dtype=float), {}) if is_numeric else _parsed(distinct.astype("str"))
        numbers = np.append(without_noise(numbers), np.nan)
        size = np.abs(numbers)
        for code in np.flatnonzero((numbers < 0) & (self.schema.declared[column].bound is None)).tolist():
            faults[code] = f"{numbers[code]:.15g} is negative"
        for code in np.flatnonzero(np.isfinite(size) & (size > 0) & ((size > _LARGEST) | (size < _SMALLEST))).tolist():
            faults[code] = f"{distinct[code]} is too extreme a number to work with"
        self.unreadable[column] = np.isin(np.arange(len(numbers)), list(faults))[codes]
        self.report(column, self.unreadable[column], lambda row: faults[codes[row]])
        return pd.Series(numbers[codes], copy=False)


def _parsed(texts: pd.Index) -> tuple[Floats, dict[int, str]]:
    """The numbers, and why each that is not one is not."""
    numbers, faults = np.full(len(texts), np.nan), {}
    simple = np.flatnonzero(texts.str.fullmatch(PLAIN))
    numbers[simple] = np.clip(texts[simple].astype(float), -1e300, 1e300)  # 1e999 is not a word for "unlimited"
    for code in np.flatnonzero(np.isnan(numbers)).tolist():
        try:
            numbers[code] = _cell_value(texts[code].strip())
        except ValueError as fault:
            faults[code] = str(fault)
    return numbers, faults


def _distinct(values: pd.Series) -> tuple[Ints, pd.Index]:
    """Codes, of which -1 is a missing value, and what they stand for."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return values.cat.codes.to_numpy(), values.cat.categories
    return pd.factorize(values)


def _spelled_out(names: pd.Series) -> pd.Series:
    return pd.Series(names.cat.categories.take(names.cat.codes))


def _cell_value(text: str) -> float:
    if not text or text in DASHES:
        return np.nan
    if text.lower() in INFINITIES:
        return np.inf
    if text in SPREADSHEET_ERRORS:
        raise ValueError(_name_fault(text))
    return min(float(read_number(text)), 1e300)


def _name_fault(name: str) -> str:
    if name == UNCOMPUTED:
        return "this formula has no stored value; open the workbook in a spreadsheet program and save it again"
    if name in SPREADSHEET_ERRORS:
        return f"the cell holds the spreadsheet error {name}"
    if not name.isprintable() and any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        return f"{name!a} holds a control character"
    return ""


def _check_sites(sites: _Table) -> Ints:
    names, written = sites.clean["name"], sites.clean["role"]
    sites.report("name", names == "", "the name is missing", Fault.BLANK)
    sites.report("name", names.duplicated() & (names != ""), lambda row: f"{quoted(names[row])} is a duplicate name")
    sites.clean["role"] = _spelled_out(written).str.lower().astype("category")
    roles = pd.Index(ROLES).get_indexer(sites.clean["role"])
    choices = "use source, warehouse or destination"
    sites.report("role", written == "", f"the role is missing; {choices}", Fault.BLANK)
    sites.report("role", (roles < 0) & (written != ""), lambda row: f"{quoted(written[row])} is not a role; {choices}")
    is_destination = roles == DESTINATION
    sites.require("quantity", "the demand is missing; a destination needs a number, which may be 0", is_destination)
    sites.check_declared(is_destination)
    if (roles >= 0).all() and not is_destination.any():
        sites.problems.append(Problem("there is no destination; add one, with its demand", SITES.name))
    return roles


def _find_sites(lanes: _Table, end: str, names: pd.Series) -> Ints:
    """The row of the site at one end of each lane, or -1."""
    rows = {name: row for row, name in reversed(list(enumerate(names.tolist()))) if name}
    written = lanes.clean[end]
    found = np.array([rows.get(name, -1) for name in written.cat.categories.tolist()], dtype=np.int32)[
        written.cat.codes
    ]
    unknown = (found < 0) & (written != "")
    worth_a_hint = written[unknown].unique()[: _SUGGESTION_BUDGET // (len(rows) + 1)]
    hints = {name: _nearest(name, list(rows)) for name in worth_a_hint[:_MOST_OF_A_KIND]}
    lanes.report(end, written == "", "the site is missing", Fault.BLANK)
    lanes.report(end, unknown, lambda row: f"unknown site {quoted(written[row])}{hints.get(written[row], '')}")
    return found


def _nearest(name: str, names: list[str]) -> str:
    by_lower_case = {known.casefold(): known for known in names}
    close = difflib.get_close_matches(name.casefold(), by_lower_case, n=1, cutoff=0.5)
    return f"; did you mean {quoted(by_lower_case[close[0]])}?" if close else ""


def _check_lanes(lanes: _Table, roles: Ints, origins: Ints, targets: Ints) -> None:
    start, end, mode = (lanes.clean[column] for column in LANE_KEY)
    role_of = np.append(roles, -1)
    known = (origins >= 0) & (targets >= 0)
    lanes.report(
        "from",
        role_of[origins] == DESTINATION,
        lambda row: f"a lane cannot start at the destination {quoted(start[row])}",
    )
    lanes.report("to", role_of[targets] == SOURCE, lambda row: f"a lane cannot end at the source {quoted(end[row])}")
    lanes.report(
        "to", known & (origins == targets), lambda row: f"a lane cannot lead from {quoted(end[row])} to itself"
    )
    keys = (origins.astype(np.int64) * len(roles) + targets) * len(mode.cat.categories) + mode.cat.codes.to_numpy()
    lanes.report(
        "to",
        known & pd.Index(np.where(known, keys, -1)).duplicated(),
        lambda row: (
            f"{lane_name(start[row], end[row], mode[row])} is a duplicate lane; remove one or give them different modes"
        ),
    )
    lanes.check_declared()
    for criterion in CRITERIA:
        lanes.require(criterion, f"the {criterion} is missing; a lane needs a number, which may be 0")
