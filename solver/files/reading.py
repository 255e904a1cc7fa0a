"""The one way from files to a network, shared by the dashboard, the command line and `read_network`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from solver.errors import InputError, Problem
from solver.files.assembly.lanes import join_lanes
from solver.files.assembly.number_style import NumberStyle
from solver.files.assembly.records import NOWHERE, Copier, Findings, at
from solver.files.assembly.sites import SiteAssembly
from solver.files.formats.delimited import read_text
from solver.files.formats.encodings import decode, guess_code_page, unicode_encoding
from solver.files.formats.sheet import BLANK, Sheet
from solver.files.formats.sources import Source, load, unpack
from solver.files.formats.workbooks import is_workbook, read_workbook
from solver.files.mapping.criteria import read_labels, settle_second_criterion
from solver.files.mapping.meanings import Meaning, interpret
from solver.files.mapping.orientation import orient_matrices
from solver.files.mapping.summary import table_notices
from solver.files.options import EDGES_ONLY, SITE_KINDS, ReadOptions
from solver.files.tables.layout import find_tables
from solver.model.network import Network, with_notices
from solver.model.schema import LANES, SITES, Labels
from solver.model.spare_columns import without_spare_columns

_MOST_TABLES = 1000
_SPARE_ROWS = 100


def read_network(
    *paths: str | os.PathLike[str],
    criterion: str | None = None,
    decimal_mark: str | None = None,
    encoding: str | None = None,
    tables: Mapping[int, str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Network:
    """Read a folder, a workbook, a zip, several files or a sample's name.

    What was assumed is in the network's `notices`. The keywords settle what the files leave open, as the
    command line's flags of the same names do. Raises `InputError` with every fault found.
    """
    if not paths:
        raise InputError("Name a folder, one or more files, or a sample to read.")
    return read_files(paths, ReadOptions(criterion, decimal_mark, encoding, tables or {}, columns or {}))[0]


def read_files(paths: Sequence[str | os.PathLike[str]], options: ReadOptions) -> tuple[Network, list[Path]]:
    """The network, and the files that it was made from: not those of a folder that were left out."""
    reading = examine(sources := load(paths), options)
    if reading.network is None:
        # A wrong guess at a table often shows only as a fault in its cells.
        guesses = table_notices(reading.meanings)
        guesses += ["Correct a wrong guess with --table N=KIND or --column HEADER=FIELD."] * bool(guesses)
        raise InputError([*reading.problems, *map(Problem, guesses)])
    used = {f"{meaning.table.sheet.file}/" for meaning in reading.meanings if meaning.kind != "ignore"}
    inputs = [s.path for s in sources if s.path and any(file.startswith(f"{s.name}/") for file in used)]
    return reading.network, inputs


@dataclass(frozen=True)
class Reading:
    """What was understood. There is a network exactly when there are no problems."""

    meanings: list[Meaning]
    problems: list[Problem]
    notices: list[str]
    network: Network | None


def examine(sources: list[Source], options: ReadOptions) -> Reading:
    findings, network = Findings([], [], []), None
    try:
        sheets = _sheets(unpack(sources), options, findings)
        if not findings.problems:
            network = _network(sheets, options, findings)
    except InputError as error:
        findings.problems += error.problems
    if findings.problems or network is None:
        return Reading(findings.meanings, list(dict.fromkeys(findings.problems)), findings.notices, None)
    noted = with_notices(network, table_notices(findings.meanings) + findings.notices)
    return Reading(findings.meanings, [], findings.notices, noted)


def _sheets(sources: list[Source], options: ReadOptions, findings: Findings) -> list[Sheet]:
    encodings = {source: unicode_encoding(source.data) for source in sources if not is_workbook(source)}
    legacy = [source for source, encoding in encodings.items() if encoding is None]
    code_page = options.encoding or (guess_code_page(legacy) if legacy else "")
    if legacy and not options.encoding:
        names = ", ".join(source.name for source in legacy)
        findings.notices.append(f"Read {names} as code page {code_page}. If names look wrong, set --encoding.")
    sheets = []
    for source in sources:
        try:
            if source in encodings:
                sheets.append(read_text(source.name, decode(source, encodings[source] or code_page)))
            else:
                sheets += read_workbook(source)
        except InputError as error:
            findings.problems += error.problems
    return sheets


def _network(sheets: list[Sheet], options: ReadOptions, findings: Findings) -> Network | None:
    found = {sheet: find_tables(sheet) for sheet in sheets}
    tables = [table for tables in found.values() for table in tables]
    if len(tables) > _MOST_TABLES:
        raise InputError(f"{len(tables):,} tables were found. The limit is {_MOST_TABLES:,}.")
    findings.notices += [f"Found no table in {sheet.place}." for sheet, tables in found.items() if not tables]
    findings.meanings = meanings = interpret(tables, options, findings.problems)
    orient_matrices(meanings)
    second = settle_second_criterion(meanings, options, findings.problems)
    if not second and not any(meaning.matrix and meaning.matrix.has_pairs for meaning in meanings):
        findings.notices.append("Found no second criterion, so this solves for cost alone. Name one with --criterion.")
    findings.problems += _missing_parts(meanings, sheets)
    if findings.problems:
        return None
    _check_sizes(meanings)
    labels = read_labels(meanings, second, findings.notices)
    sites, lanes = _assemble(meanings, Copier(findings, NumberStyle(meanings, options.decimal_mark)), findings)
    return _validated(sites, lanes, labels, findings)


def _missing_parts(meanings: list[Meaning], sheets: list[Sheet]) -> list[Problem]:
    problems = []
    for meaning in meanings:
        needed = ("from", "to") if meaning.kind == "lanes" else ("name",) if meaning.kind in SITE_KINDS else ()
        for field in (field for field in needed if meaning.column(field) is None):
            problems.append(
                Problem(f'no column is "{field}". Name it with --column "HEADER={field}"', meaning.table.place)
            )
    if not any(meaning.has_costs for meaning in meanings):
        files = ", ".join(dict.fromkeys(sheet.file for sheet in sheets))
        cause = "no lanes with costs were found. Add a list with from, to and cost columns, or a matrix of costs"
        problems.append(Problem(cause, files))
    return problems


def _check_sizes(meanings: list[Meaning]) -> None:
    """Before anything is copied. Some rows may yet prove to be totals, so validation has the last word."""
    listed_lanes = sum(len(m.table.rows) for m in meanings if m.kind == "lanes" and m.has_costs)
    in_matrices = sum(int((m.matrix.kinds != BLANK).sum()) for m in meanings if m.matrix and m.kind == "cost")
    LANES.check_size(listed_lanes + in_matrices, _SPARE_ROWS)
    SITES.check_size(sum(len(m.table.rows) for m in meanings if m.kind in SITE_KINDS), _SPARE_ROWS)


def _assemble(meanings: list[Meaning], copier: Copier, findings: Findings) -> tuple[pd.DataFrame, pd.DataFrame]:
    site_parts, lane_parts = [], []
    for meaning in meanings:
        if meaning.matrix:
            if meaning.kind != EDGES_ONLY:
                lane_parts.append((meaning, copier.matrix_lanes(meaning, meaning.matrix)))
            site_parts += [(meaning, edge) for edge in copier.matrix_sites(meaning, meaning.matrix)]
        elif meaning.kind in SITE_KINDS:
            site_parts.append((meaning, copier.from_list(meaning)))
        elif meaning.kind == "lanes":
            lane_parts.append((meaning, frame := copier.from_list(meaning)))
            site_parts += [
                (meaning, _sites_in_lanes(frame, end, field))
                for end, field in (("from", "supply"), ("to", "demand"))
                if field in frame
            ]
    names = {
        name.casefold()
        for _, frame in site_parts
        if "role" in frame
        for name in frame["name"][frame["role"] != ""].tolist()
    }
    assembly = SiteAssembly(site_parts, join_lanes(lane_parts, names, findings), findings)
    return assembly.table(), assembly.lanes


def _sites_in_lanes(lanes: pd.DataFrame, end: str, field: str) -> pd.DataFrame:
    named = lanes[(lanes["from"] != "") & (lanes["to"] != "")]
    return named[[end, at(end), field, at(field)]].rename(columns={end: "name", at(end): at("name")})


def _validated(sites: pd.DataFrame, lanes: pd.DataFrame, labels: Labels, findings: Findings) -> Network | None:
    def in_the_file(problem: Problem) -> Problem:
        if problem.row is None:
            return problem
        records, anchor = (sites, "name") if problem.table == SITES.name else (lanes, "cost")
        cell, beside = (int(records[at(column)].iloc[problem.row - 1]) for column in (problem.column, anchor))
        return findings.problem_at(beside if cell == NOWHERE else cell, problem.cause)

    try:
        network = Network(sites[list(SITES.columns)], lanes[list(LANES.columns)], labels)
    except InputError as error:
        findings.problems += map(in_the_file, error.problems)
        return None
    findings.notices += without_spare_columns(sites[list(SITES.columns)])[1]
    findings.notices += [f"{in_the_file(rounding)}." for rounding in network.integers.roundings]
    return network
