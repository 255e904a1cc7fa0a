"""Joins what all tables say of the sites into one table."""

from collections import defaultdict

import numpy as np
import pandas as pd

from solver.files.assembly.lanes import without_diagonal
from solver.files.assembly.records import NOWHERE, Findings, as_text, at, is_total, row_labels
from solver.files.assembly.roles import LaneEnds, inferred_roles, warehouses_at_an_end
from solver.files.assembly.site_facts import ABSENT, SiteFacts, Value
from solver.files.formats.sheet import NOT_GIVEN
from solver.files.mapping.meanings import Meaning
from solver.files.options import SITE_KINDS
from solver.files.vocabulary import QUANTITY_FIELDS, role_named
from solver.model.schema import QUANTITY_WORDS, ROLES, SITES
from solver.numerals import DASHES, counted, listed, quoted, readings


class SiteAssembly:
    def __init__(self, parts: list[tuple[Meaning, pd.DataFrame]], lanes: pd.DataFrame, findings: Findings) -> None:
        self._findings = findings
        self._set_lanes(lanes)
        self._sites: dict[str, SiteFacts] = {}
        self._repeated: list[SiteFacts] = []
        self._by_lower_case: dict[str, SiteFacts] = {}
        self._transit: set[str] = set()
        ends = {name.casefold() for name in self._ends.ships | self._ends.receives}
        parts = [(meaning, self._sites_only(meaning, as_text(frame), ends)) for meaning, frame in parts]
        for group, (meaning, frame) in enumerate(self._with_tiers_told_apart(parts)):
            self._add(group, meaning, frame)
        self._match_letter_case()
        if self._ends.ships & self._ends.receives and any(meaning.matrix for meaning in findings.meanings):
            self._set_lanes(without_diagonal(self.lanes, findings))

    def table(self) -> pd.DataFrame:
        roles = self._roles()
        rows = [self._row(site, roles[site.name]) for site in (*self._sites.values(), *self._repeated)]
        return pd.DataFrame(rows, columns=[name for column in SITES.columns for name in (column, at(column))])

    def _set_lanes(self, lanes: pd.DataFrame) -> None:
        self.lanes = lanes
        self._ends = LaneEnds(*(set(lanes[end].unique().tolist()) for end in ("from", "to")))

    def _sites_only(self, meaning: Meaning, frame: pd.DataFrame, ends: set[str]) -> pd.DataFrame:
        if meaning.kind == "lanes":
            return frame.drop_duplicates([column for column in frame if column in ("name", *QUANTITY_FIELDS)])
        if meaning.kind not in SITE_KINDS:
            return frame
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
        (_, origins), (_, targets) = supplying[0], demanding[0]
        one_stage = self._ends.ships <= set(origins["name"]) and self._ends.receives <= set(targets["name"])
        shared = set(origins["name"]) & set(targets["name"]) - {""}
        if not one_stage or not shared:
            return parts
        if not targets["demand"][targets["name"].isin(shared)].str.contains("[1-9]").any():
            self._transit = shared  # hubs, which a transshipment table puts on both edges
            return parts
        renamed = {name: f"{name} (destination)" for name in sorted(shared)}
        self._findings.notices.append(
            f"Both a source and a destination are called {listed(list(renamed))}. "
            'The destinations get "(destination)" added.'
        )
        self._set_lanes(self.lanes.assign(to=self.lanes["to"].astype("str").replace(renamed)))
        return [(m, f.assign(name=f["name"].replace(renamed)) if f is targets else f) for m, f in parts]

    def _add(self, group: int, meaning: Meaning, frame: pd.DataFrame) -> None:
        fields = [column for column in frame if at(column) in frame and column != "name"]
        columns = [map(Value, frame[name].tolist(), frame[at(name)].tolist()) for name in fields]
        earlier, seen = dict(self._by_lower_case), set()
        for name, cell, *values in zip(frame["name"].tolist(), frame[at("name")].tolist(), *columns, strict=True):
            site = self._sites.get(name) or earlier.get(name.casefold()) or SiteFacts(name, cell, group)
            if name in seen and meaning.kind != "lanes":
                self._repeated.append(site := SiteFacts(name, cell, group))  # for validation to point out
            else:
                self._sites[site.name] = self._by_lower_case[name.casefold()] = site
            seen.add(name)
            site.listed.update(() if meaning.matrix else fields)
            site.has_filler_zeros = name in self._transit or site.listed >= {"supply", "demand"}
            for column, value in zip(fields, values, strict=True):
                site.values.setdefault(column, []).append(value)

    def _match_letter_case(self) -> None:
        if not (unknown := sorted((self._ends.ships | self._ends.receives) - self._sites.keys())):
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
        stated = {site.name: self._one_value(site, ["role"]) for site in self._sites.values() if site.has("role")}
        roles = {name: role_named(text) or text for name, (text, _) in stated.items()}
        roles |= inferred_roles((site for site in self._sites.values() if not site.has("role")), self._ends)
        # A column headed "role" is the product's own, and means what it says.
        is_own = any(self._findings.heading_at(cell) == "role" for _, cell in list(stated.values())[:1])
        corrected = {} if is_own else warehouses_at_an_end(roles, self._ends)
        roles |= corrected
        if corrected or len(stated) < len(roles) or not roles:
            self._add_unlisted_tiers(roles)
            counts = [counted(list(roles.values()).count(role), role) for role in ROLES if role in roles.values()]
            self._findings.notices.append(f"Inferred the roles from the lanes: {listed(counts)}.")
        return roles

    def _add_unlisted_tiers(self, roles: dict[str, str]) -> None:
        """A whole tier with no quantities is unlimited. One unlisted site among listed ones is a slip."""
        listed_roles, added = set(roles.values()), []
        for end in ("from", "to"):
            first = self.lanes.drop_duplicates(end)
            for name, cell in zip(first[end].tolist(), first[at(end)].tolist(), strict=True):
                if name and name not in roles and (role := self._ends.role_of(name)) not in listed_roles:
                    self._sites[name], roles[name] = SiteFacts(name, cell, NOWHERE), role
                    added += [name] if role != "destination" else []
        if added:
            self._findings.notices.append(f"No table gives a limit for {listed(added)}, so they are unlimited.")

    def _row(self, site: SiteFacts, role: str) -> list[str | int]:
        if site.has_some("supply") and site.has_some("demand") and role != "warehouse":
            cause = f"{quoted(site.name)} has both a supply and a demand; make it two sites"
            self._findings.report(np.array([site.cell]), cause)
        quantity = self._one_value(site, _quantity_fields(site, role))
        if quantity.text.lower() in NOT_GIVEN and role != "destination":
            self._findings.notices.append(f"Took {quoted(quantity.text)} as unlimited for {site.name}.")
            quantity = Value("", quantity.cell)
        row: list[str | int] = [site.name, site.cell, role, site.first("role").cell, *quantity]
        for column in SITES.optional:
            value = self._one_value(site, [column]) if site.has(column) else ABSENT
            row += ["" if value.text.lower() in NOT_GIVEN else value.text, value.cell]
        return row

    def _one_value(self, site: SiteFacts, fields: list[str]) -> Value:
        """All tables that give it must agree."""
        values = [value for field in fields for value in site.values.get(field, ())]
        if len(values) == 1:
            return values[0]
        given = [value for value in values if value.text and value.text not in DASHES]
        for other in given[1:]:
            if _comparable(other.text) != _comparable(given[0].text):
                where = self._findings.place(given[0].cell)
                cause = f"{quoted(site.name)} has {quoted(other.text)} here but {quoted(given[0].text)} at {where}"
                self._findings.report(np.array([other.cell]), cause)
        return next(iter(given or values), ABSENT)


def _comparable(text: str) -> object:
    return readings(text).get(".", role_named(text) or text.casefold())


def _quantity_fields(site: SiteFacts, role: str) -> list[str]:
    """Where a table has a column for supply and one for demand, the other role's is filled with zeros."""
    stated = [field for field in QUANTITY_FIELDS if site.has(field)]
    if len(stated) < 2:
        return stated
    own = [field for field in stated if field in (QUANTITY_WORDS.get(role), "quantity")]
    nonzero = [field for field in stated if site.has_some(field)]
    return own if set(own) & set(nonzero) else nonzero or own or ([] if site.has_filler_zeros else stated)
