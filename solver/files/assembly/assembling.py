"""From a mapping to its network."""

from collections.abc import Sequence

import pandas as pd

from solver.errors import InputError, InputProblem
from solver.files.assembly.coordinates import lanes_between_tiers, with_values_by_distance
from solver.files.assembly.labels import read_labels
from solver.files.assembly.lanes import join_lanes, with_costs_per_unit
from solver.files.assembly.number_style import NumberStyle
from solver.files.assembly.records import NOWHERE, Copier, Findings, at
from solver.files.assembly.renaming import Part, in_tiers
from solver.files.assembly.sites import SiteAssembly
from solver.files.formats.sheet import BLANK
from solver.files.mapping.meaning import Mapping, Meaning
from solver.files.options import EDGES_ONLY, POOLED, SITE_KINDS
from solver.model.naming import Labels
from solver.model.network import Network
from solver.model.schema import LANES, SITES, TABLES
from solver.notices import NoticeKind, notice

_SPARE_ROWS = 100


def assemble(mapping: Mapping, findings: Findings) -> Network | None:
    meanings, rates = mapping.meanings, mapping.options.rates
    _check_sizes(meanings)
    labels = read_labels(meanings, mapping.second, findings.notices)
    copier = Copier(findings, NumberStyle(meanings, mapping.options.decimal_mark), rates)
    site_parts, lane_parts = in_tiers(*_records(meanings, copier), findings)
    with_roles = (frame["name"][frame["role"] != ""] for _, frame in site_parts if "role" in frame)
    names = {name.casefold() for column in with_roles for name in column.tolist()}
    assembly = SiteAssembly(site_parts, join_lanes(lane_parts, names, findings), findings)
    sites, lanes = assembly.table(), assembly.lanes
    if not lane_parts and not (sites["role"] == "source").any():  # goods start at the first tier, whatever its name
        sites["role"] = sites["role"].replace("warehouse", "source")
    if whole := [meaning.number for meaning in meanings if meaning.for_whole_demand]:
        lanes = with_costs_per_unit(lanes, whole, sites, findings)
    if from_coordinates := {c: rate for c, rate in rates.items() if not any(c in m.by_distance for m in meanings)}:
        lanes = with_values_by_distance(
            lanes if lane_parts else lanes_between_tiers(sites), sites, from_coordinates, findings
        )
    return None if findings.questions else validated({SITES.name: sites, LANES.name: lanes}, labels, findings)


def _records(meanings: Sequence[Meaning], copier: Copier) -> tuple[list[Part], list[Part]]:
    """What each table says of sites, and of lanes."""
    site_parts, lane_parts = [], []
    for meaning in meanings:
        if meaning.matrix:
            if meaning.kind != EDGES_ONLY:
                lane_parts.append((meaning, copier.matrix_lanes(meaning, meaning.matrix)))
            site_parts += [(meaning, edge) for edge in copier.matrix_sites(meaning, meaning.matrix)]
        elif meaning.lists_sites:
            site_parts.append((meaning, copier.from_list(meaning)))
        elif meaning.kind == "lanes":
            lane_parts.append((meaning, frame := copier.from_list(meaning)))
            quantities = [(end, field) for end, field in (("from", "supply"), ("to", "demand")) if field in frame]
            site_parts += [(meaning, _sites_in_lanes(frame, end, field)) for end, field in quantities]
    return site_parts, lane_parts


def _check_sizes(meanings: Sequence[Meaning]) -> None:
    """Before anything is copied. Some rows may yet prove to be totals, so validation has the last word."""
    listed_lanes = sum(len(m.table.rows) for m in meanings if m.kind == "lanes" and m.has_costs)
    in_matrices = sum(int((m.matrix.kinds != BLANK).sum()) for m in meanings if m.matrix and m.has_costs)
    LANES.check_size(listed_lanes + in_matrices, _SPARE_ROWS)
    SITES.check_size(sum(len(m.table.rows) for m in meanings if m.kind in SITE_KINDS), _SPARE_ROWS)


def _sites_in_lanes(lanes: pd.DataFrame, end: str, field: str) -> pd.DataFrame:
    named = lanes[(lanes["from"] != "") & (lanes["to"] != "")]
    return named[[end, at(end), field, at(field), *[POOLED, at(POOLED)] * (POOLED in lanes)]].rename(
        columns={end: "name", at(end): at("name")}
    )


def validated(records: dict[str, pd.DataFrame], labels: Labels, findings: Findings) -> Network | None:
    """Return the network of these tables, or else report each fault at the cell that it came from."""

    def in_the_file(problem: InputProblem) -> InputProblem:
        if problem.row is None:
            return problem
        anchor = "cost" if problem.table == LANES.name else TABLES[problem.table].key[0]
        cell, beside = (int(records[problem.table][at(c)].iloc[problem.row - 1]) for c in (problem.column, anchor))
        return findings.problem_at(beside if cell == NOWHERE else cell, problem.cause)

    tables = {name: frame[list(TABLES[name].columns)] for name, frame in records.items()}
    try:
        network = Network(**tables, labels=labels)
    except InputError as error:
        findings.problems += map(in_the_file, error.problems)
        return None
    findings.notices += [said for said in network.notices if said.kind is not NoticeKind.ROUNDED]
    findings.notices += [notice(NoticeKind.ROUNDED, f"{in_the_file(found)}.") for found in network.integers.roundings]
    return network
