"""Joins what all tables say of the sites into one table, and infers the roles that none states."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver.files.meanings import Meaning
from solver.files.options import SITE_KINDS
from solver.files.records import NOWHERE, Findings, as_text, at, is_total, row_labels
from solver.files.sheet import NOT_GIVEN
from solver.files.vocabulary import QUANTITY_FIELDS, role_named
from solver.numerals import DASHES, counted, listed, quoted, readings
from solver.schema import QUANTITY_WORDS, ROLES, SITES

_SOURCE, _WAREHOUSE, _DESTINATION = ROLES


class _Value(NamedTuple):
    text: str
    cell: int


_ABSENT = _Value("", NOWHERE)


@dataclass
class _Site:
    name: str
    cell: int
    group: int  # the list, or the edge of a matrix, that first named it
    values: dict[str, list[_Value]] = field(default_factory=dict)
    listed: set[str] = field(default_factory=set)  # the fields that a list gave, rather than a matrix's edge

    def has(self, field: str) -> bool:
        return field in self.values

    def has_some(self, field: str) -> bool:
        return any(re.search("[1-9]", value.text) for value in self.values.get(field, ()))


class SiteAssembly:
    def __init__(self, parts: list[tuple[Meaning, pd.DataFrame]], lanes: pd.DataFrame, findings: Findings) -> None:
        self._findings = findings
        self._set_lanes(lanes)
        self._sites: dict[str, _Site] = {}
        self._repeated: list[_Site] = []
        self._by_lower_case: dict[str, _Site] = {}
        ends = {name.casefold() for name in self._ships | self._receives}
        parts = [(meaning, self._sites_only(meaning, as_text(frame), ends)) for meaning, frame in parts]
        for group, (meaning, frame) in enumerate(self._with_tiers_told_apart(parts)):
            self._add(group, meaning, frame)
        self._match_letter_case()

    def table(self) -> pd.DataFrame:
        roles = self._roles()
        rows = [self._row(site, roles[site.name]) for site in (*self._sites.values(), *self._repeated)]
        return pd.DataFrame(rows, columns=[name for column in SITES.columns for name in (column, at(column))])

    def _set_lanes(self, lanes: pd.DataFrame) -> None:
        self.lanes = lanes
        self._ships, self._receives = (set(lanes[end].unique().tolist()) for end in ("from", "to"))

    def _sites_only(self, meaning: Meaning, frame: pd.DataFrame, ends: set[str]) -> pd.DataFrame:
        if meaning.kind not in SITE_KINDS:
            return (
                frame.drop_duplicates([c for c in frame if c in ("name", *QUANTITY_FIELDS)])
                if meaning.kind == "lanes"
                else frame
            )
        others = [column for column in frame if column in ("role", *QUANTITY_FIELDS, *SITES.optional)]
        bare = (frame[others] == "").all(axis="columns")
        labels = frame["name"].mask(frame["name"] == "", row_labels(meaning.table, frame.index.to_numpy()))
        roleless = frame["role"] == "" if "role" in frame else True
        in_lanes = np.array([bool(name) and name.casefold() in ends for name in frame["name"].tolist()], dtype=bool)
        aside = (bare | (is_total(labels) & roleless)) & ~in_lanes
        self._findings.left_out(frame.loc[aside, at("name")], "totals and notes")
        frame = frame[~aside]
        if meaning.kind != "sites":
            return frame.assign(**{"role": meaning.kind.removesuffix("s"), at("role"): frame[at("name")]})
        return frame

    def _with_tiers_told_apart(self, parts: list[tuple[Meaning, pd.DataFrame]]) -> list[tuple[Meaning, pd.DataFrame]]:
        """In a textbook's table, source 1 and destination 1 are two sites."""
        supplying, demanding = (
            [(meaning, frame) for meaning, frame in parts if "role" not in frame and ("demand" in frame) == wanted]
            for wanted in (False, True)
        )
        if len(supplying) != 1 or len(demanding) != 1:
            return parts
        origins, targets = (set(tier[0][1]["name"]) for tier in (supplying, demanding))
        one_stage = self._ships <= origins and self._receives <= targets
        if not one_stage or not (shared := origins & targets - {""}):
            return parts
        renamed = {name: f"{name} (destination)" for name in sorted(shared)}
        self._findings.notices.append(
            f'Both a source and a destination are called {listed(list(renamed))}. The destinations get "(destination)" added.'
        )
        self._set_lanes(self.lanes.assign(to=self.lanes["to"].astype("str").replace(renamed)))
        return [(m, f.assign(name=f["name"].replace(renamed)) if f is demanding[0][1] else f) for m, f in parts]

    def _add(self, group: int, meaning: Meaning, frame: pd.DataFrame) -> None:
        fields = [column for column in frame if at(column) in frame and column != "name"]
        columns = [map(_Value, frame[name].tolist(), frame[at(name)].tolist()) for name in fields]
        earlier, seen = dict(self._by_lower_case), set()
        for name, cell, *values in zip(frame["name"].tolist(), frame[at("name")].tolist(), *columns, strict=True):
            site = self._sites.get(name) or earlier.get(name.casefold()) or _Site(name, cell, group)
            if name in seen and meaning.kind != "lanes":
                self._repeated.append(site := _Site(name, cell, group))  # for validation to point out
            else:
                self._sites[site.name] = self._by_lower_case[name.casefold()] = site
            seen.add(name)
            site.listed.update(() if meaning.matrix else fields)
            for column, value in zip(fields, values, strict=True):
                site.values.setdefault(column, []).append(value)

    def _match_letter_case(self) -> None:
        if not (unknown := sorted((self._ships | self._receives) - self._sites.keys())):
            return
        spellings = defaultdict(list)
        for name in self._sites:
            spellings[name.casefold()].append(name)
        known = {name: spellings.setdefault(name.casefold(), [name]) for name in unknown}
        respelled = {name: names[0] for name, names in known.items() if len(names) == 1 and names[0] != name}
        if respelled:
            ends = {end: self.lanes[end].map(lambda name: respelled.get(name, name)) for end in ("from", "to")}
            self._set_lanes(self.lanes.assign(**ends))
            pairs = [f"{quoted(written)} as {quoted(name)}" for written, name in respelled.items()]
            self._findings.notices.append(f"Took {listed(pairs, 4)}.")

    def _roles(self) -> dict[str, str]:
        roles = {site.name: self._stated_role(site) for site in self._sites.values()}
        groups = defaultdict(list)
        for site in self._sites.values():
            if not site.has("role"):
                groups[site.group].append(site)
        if not groups and self._sites:
            return roles
        for sites in groups.values():
            by_lanes = {site.name: self._role_by_lanes(site.name) for site in sites}
            present = set(by_lanes.values())
            others_supply = any(name not in self._receives and name not in by_lanes for name in self._ships)
            roles |= {site.name: _inferred_role(site, by_lanes[site.name], present, others_supply) for site in sites}
        self._add_unlisted_tiers(roles)
        counts = [counted(list(roles.values()).count(role), role) for role in ROLES if role in roles.values()]
        self._findings.notices.append(f"Inferred the roles from the lanes: {listed(counts)}.")
        return roles

    def _stated_role(self, site: _Site) -> str:
        text = self._one_value(site, ["role"]).text
        return role_named(text) or text

    def _role_by_lanes(self, name: str) -> str:
        roles = {(True, False): _SOURCE, (True, True): _WAREHOUSE, (False, True): _DESTINATION}
        return roles.get((name in self._ships, name in self._receives), "")

    def _add_unlisted_tiers(self, roles: dict[str, str]) -> None:
        """A whole tier with no quantities is unlimited. One unlisted site among listed ones is a slip."""
        listed_roles, added = set(roles.values()), []
        for end in ("from", "to"):
            first = self.lanes.drop_duplicates(end)
            for name, cell in zip(first[end].tolist(), first[at(end)].tolist(), strict=True):
                if name and name not in roles and (role := self._role_by_lanes(name)) not in listed_roles:
                    self._sites[name], roles[name] = _Site(name, cell, NOWHERE), role
                    added += [name] if role != _DESTINATION else []
        if added:
            self._findings.notices.append(f"No table gives a limit for {listed(added)}, so they are unlimited.")

    def _row(self, site: _Site, role: str) -> list[str | int]:
        if site.has_some("supply") and site.has_some("demand") and role != _WAREHOUSE:
            cause = f"{quoted(site.name)} has both a supply and a demand; make it two sites"
            self._findings.report(np.array([site.cell]), cause)
        quantity = self._one_value(site, _quantity_fields(site, role))
        if quantity.text.lower() in NOT_GIVEN and role != _DESTINATION:
            self._findings.notices.append(f"Took {quoted(quantity.text)} as unlimited for {site.name}.")
            quantity = _Value("", quantity.cell)
        row: list[str | int] = [site.name, site.cell, role, site.values.get("role", [_ABSENT])[0].cell, *quantity]
        for column in SITES.optional:
            value = self._one_value(site, [column]) if site.has(column) else _ABSENT
            row += ["" if value.text.lower() in NOT_GIVEN else value.text, value.cell]
        return row

    def _one_value(self, site: _Site, fields: list[str]) -> _Value:
        """All tables that give it must agree."""
        values = [value for field in fields for value in site.values.get(field, ())]
        if len(values) == 1:
            return values[0]
        given = [value for value in values if value.text and value.text not in DASHES]
        for other in given[1:]:
            if other.text.casefold() != given[0].text.casefold() and (readings(other.text) or None) != readings(
                given[0].text
            ):
                where = self._findings.place(given[0].cell)
                cause = f"{quoted(site.name)} has {quoted(other.text)} here but {quoted(given[0].text)} at {where}"
                self._findings.report(np.array([other.cell]), cause)
        return next(iter(given or values), _ABSENT)


def _quantity_fields(site: _Site, role: str) -> list[str]:
    """Where a table has a column for supply and one for demand, the other role's is filled with zeros."""
    stated = [field for field in QUANTITY_FIELDS if site.has(field)]
    if len(stated) < 2:
        return stated
    own = [field for field in stated if field in (QUANTITY_WORDS.get(role), "quantity")]
    nonzero = [field for field in stated if site.has_some(field)]
    only_fillers = site.listed >= {"supply", "demand"}
    return own if set(own) & set(nonzero) else nonzero or own or ([] if only_fillers else stated)


def _inferred_role(site: _Site, by_lanes: str, in_its_table: set[str], others_supply: bool) -> str:
    """The lanes decide, but a site that has lost its lanes on one side stays what its neighbours are."""
    if by_lanes == _WAREHOUSE:
        # A customer that passes goods on is outside the model. Validation must say so, not call it a warehouse.
        if "demand" in site.listed and site.has_some("demand"):
            return _DESTINATION
        return _SOURCE if site.listed >= {"supply", "demand"} and site.has_some("supply") else _WAREHOUSE
    only_demand = site.has("demand") and not site.has("supply") and not site.has("capacity")
    among_warehouses = _WAREHOUSE in in_its_table and not (site.has("supply") and site.has("demand"))
    if by_lanes == _SOURCE:
        return _WAREHOUSE if among_warehouses and others_supply and not site.has("supply") else _SOURCE
    if by_lanes == _DESTINATION:
        is_limit = not site.has("demand") and not site.has("quantity") and in_its_table - {""} != {_DESTINATION}
        return _WAREHOUSE if is_limit else _DESTINATION
    if only_demand or site.has_some("demand") or in_its_table - {""} == {_DESTINATION}:
        return _DESTINATION
    if site.has("quantity") and _DESTINATION in in_its_table:
        return ""  # it could be a destination that is cut off, so validation asks
    return _WAREHOUSE if among_warehouses else _SOURCE
