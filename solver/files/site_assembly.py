"""Joins what all tables say of the sites into one table, and infers the roles that none states."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from solver.files.meanings import Meaning
from solver.files.options import SITE_KINDS
from solver.files.records import NOWHERE, Findings, at, is_total, row_labels
from solver.files.sheet import NOT_GIVEN
from solver.files.vocabulary import QUANTITY_FIELDS, role_named
from solver.numerals import DASHES, counted, listed, quoted, readings
from solver.schema import QUANTITY_WORDS, ROLES, SITES

_SOURCE, _WAREHOUSE, _DESTINATION = ROLES


class _Value(NamedTuple):
    field: str
    text: str
    cell: int


@dataclass
class _Site:
    name: str
    cell: int
    group: int  # the list, or the edge of a matrix, that first named it
    values: list[_Value] = field(default_factory=list)

    def has(self, field: str) -> bool:
        return any(value.field == field for value in self.values)

    def has_some(self, field: str) -> bool:
        return any(value.field == field and any(readings(value.text).values()) for value in self.values)


class SiteAssembly:
    def __init__(self, parts: list[tuple[Meaning, pd.DataFrame]], lanes: pd.DataFrame, findings: Findings) -> None:
        self._findings, self.lanes = findings, lanes
        self._sites: dict[str, _Site] = {}
        self._repeated: list[_Site] = []
        self._by_lower_case: dict[str, _Site] = {}
        ends = {name.casefold() for end in ("from", "to") for name in lanes[end].unique().tolist()}
        parts = [(meaning, self._sites_only(meaning, frame, ends)) for meaning, frame in parts]
        for group, (meaning, frame) in enumerate(self._with_tiers_told_apart(parts)):
            self._add(group, meaning, frame)
        self._match_letter_case()
        self._ships, self._receives = (set(self.lanes[end].unique().tolist()) for end in ("from", "to"))

    def table(self) -> pd.DataFrame:
        roles = self._roles()
        rows = [self._row(site, roles[site.name]) for site in (*self._sites.values(), *self._repeated)]
        return pd.DataFrame(rows, columns=[name for column in SITES.columns for name in (column, at(column))])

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
        aside = (bare | (is_total(labels) & roleless)) & ~frame["name"].str.casefold().isin(ends - {""})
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
        one_stage = self.lanes["from"].isin(origins).all() and self.lanes["to"].isin(targets).all()
        if not one_stage or not (shared := origins & targets - {""}):
            return parts
        renamed = {name: f"{name} (destination)" for name in sorted(shared)}
        self._findings.notices.append(
            f'Both a source and a destination are called {listed(list(renamed))}. The destinations get "(destination)" added.'
        )
        self.lanes = self.lanes.assign(to=self.lanes["to"].replace(renamed))
        return [(m, f.assign(name=f["name"].replace(renamed)) if f is demanding[0][1] else f) for m, f in parts]

    def _add(self, group: int, meaning: Meaning, frame: pd.DataFrame) -> None:
        fields = [column for column in frame if at(column) in frame and column != "name"]
        columns = [
            zip([name] * len(frame), frame[name].tolist(), frame[at(name)].tolist(), strict=True) for name in fields
        ]
        earlier, seen = dict(self._by_lower_case), set()
        for name, cell, *values in zip(frame["name"].tolist(), frame[at("name")].tolist(), *columns, strict=True):
            site = self._sites.get(name) or earlier.get(name.casefold()) or _Site(name, cell, group)
            if name in seen and meaning.kind != "lanes":
                self._repeated.append(site := _Site(name, cell, group))  # for validation to point out
            else:
                self._sites[site.name] = self._by_lower_case[name.casefold()] = site
            seen.add(name)
            site.values += map(_Value._make, values)

    def _match_letter_case(self) -> None:
        spellings = defaultdict(list)
        for name in self._sites:
            spellings[name.casefold()].append(name)
        respelled: dict[str, str] = {}
        for end in ("from", "to"):
            written = [name for name in self.lanes[end].unique().tolist() if name not in self._sites]
            known = {name: spellings.setdefault(name.casefold(), [name]) for name in written}
            respelled |= {name: names[0] for name, names in known.items() if len(names) == 1 and names[0] != name}
        if respelled:
            self.lanes = self.lanes.assign(
                **{end: self.lanes[end].map(respelled).fillna(self.lanes[end]) for end in ("from", "to")}
            )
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
        fitting = [QUANTITY_WORDS.get(role, "quantity"), "quantity"]
        quantity_fields = fitting if any(site.has_some(field) for field in fitting) else list(QUANTITY_FIELDS)
        quantity = self._one_value(
            site, quantity_fields if any(map(site.has_some, quantity_fields)) else self._own(site, fitting, role)
        )
        if site.has_some("demand") and (site.has_some("supply") and role != _WAREHOUSE):
            self._findings.report(
                pd.Series([site.cell]), f"{quoted(site.name)} has both a supply and a demand; make it two sites"
            )
        if quantity.text.lower() in NOT_GIVEN and role != _DESTINATION:
            self._findings.notices.append(f"Took {quoted(quantity.text)} as unlimited for {site.name}.")
            quantity = quantity._replace(text="")
        others = [self._one_value(site, [column]) for column in SITES.optional]
        others = [value._replace(text="") if value.text.lower() in NOT_GIVEN else value for value in others]
        values = [
            _Value("name", site.name, site.cell),
            self._one_value(site, ["role"])._replace(text=role),
            quantity,
            *others,
        ]
        return [part for value in values for part in value[1:]]

    def _own(self, site: _Site, fitting: list[str], role: str) -> list[str]:
        """With columns for both supply and demand, a warehouse's two zeros are not a capacity."""
        if role == _WAREHOUSE and site.has("supply") and site.has("demand") and not site.has("capacity"):
            return []
        return fitting if any(map(site.has, fitting)) else list(QUANTITY_FIELDS)

    def _one_value(self, site: _Site, fields: list[str]) -> _Value:
        values = [value for value in site.values if value.field in fields]
        given = [value for value in values if value.text and value.text not in DASHES]
        for other in given[1:]:
            if other.text.casefold() != given[0].text.casefold() and (readings(other.text) or None) != readings(
                given[0].text
            ):
                where = self._findings.place(given[0].cell)
                cause = f"{quoted(site.name)} has {quoted(other.text)} here but {quoted(given[0].text)} at {where}"
                self._findings.report(pd.Series([other.cell]), cause)
        return next(iter(given or values), _Value("", "", NOWHERE))


def _inferred_role(site: _Site, by_lanes: str, in_its_table: set[str], others_supply: bool) -> str:
    """The lanes decide, but a site that has lost its lanes on one side stays what its neighbours are."""
    if by_lanes == _WAREHOUSE:
        return by_lanes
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
