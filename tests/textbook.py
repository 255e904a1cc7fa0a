"""The textbook model that frontiers are held against, and an audit of a plan's CSV.

They share nothing with the product but HiGHS. A network with no periods, or no products, has one that is named "".
"""

from collections import Counter, deque
from fractions import Fraction
from itertools import product
from math import ceil

import pulp

CRITERIA = ("cost", "deterioration")
_AMPLE = 2000


class Textbook:
    """The tables as dictionaries, read one cell at a time. An owner is a site, a lane, or ("store", site)."""

    def __init__(self, tables):
        rows = {name: own.to_dict("records") for name, own in tables.items()}
        self.periods = [row["name"] for row in rows.get("periods", ())] or [""]
        self.products = {row["name"]: row for row in rows.get("products", ())} or {"": {}}
        self.sites = {row["name"]: row for row in rows["sites"]}
        self.lanes = {(row["from"], row["to"], row.get("mode", "")): row for row in rows["lanes"]}
        self.holders = {row["site"] for row in rows.get("stock", ())}
        self.rows = {(owner, "", ""): row for owner, row in (self.sites | self.lanes).items()}
        for owner, row in [
            *((row["site"], row) for row in rows.get("site_details", ())),
            *(((row["from"], row["to"], row["mode"]), row) for row in rows.get("lane_details", ())),
            *((("store", row["site"]), row) for row in rows.get("stock", ())),
        ]:
            self.rows[owner, row.get("product", ""), row.get("period", "")] = row
        self.times = range(len(self.periods))

    def cell(self, owner, k, t, column, blank=0):
        texts = (self.rows.get((owner, k, when), {}).get(column) for when in (self.periods[t], ""))
        return next((Fraction(text) for text in texts if text), blank)

    def value(self, owner, k, t, criterion):
        shared = self.cell(owner, "", t, criterion) * self.trait(k, f"{criterion}_factor", 1)
        return self.cell(owner, k, t, criterion, shared)

    def trait(self, k, column, blank):
        return Fraction(text) if (text := self.products[k].get(column)) else blank

    def arrival(self, lane, k, t):
        """Return None if the lane does not carry it then."""
        at, modes = t + int(self.lanes[lane].get("transit") or 0), self.products[k].get("modes")
        is_priced = any(self.cell(lane, own, t, "cost", None) is not None for own in (k, ""))
        is_priced |= bool(self.lanes[lane].get("truck_cost"))
        return at if at in self.times and is_priced and (not modes or lane[2] in modes.split(";")) else None

    def makes(self, site, k, t):
        covered = {(own, when) for owner, own, when in self.rows if owner == site and own}
        return not covered or not covered.isdisjoint({(k, ""), (k, self.periods[t])})

    def fixed(self, site, criterion):
        return Fraction(self.sites[site].get(f"fixed_{criterion}") or 0)

    def rule(self, owner, column, blank=0):
        return Fraction(text) if (text := self.rows[owner, "", ""].get(column)) else blank

    def load(self, amounts, owner, t):
        return sum(amounts[owner, k, t] * self.trait(k, "size", 1) for k in self.products)

    def has_trucks(self, lane):
        return any(self.lanes[lane].get(f"truck_{criterion}") for criterion in CRITERIA)

    def is_single_sourced(self, site):
        return self.sites[site].get("single_source") == "yes"

    def limits(self, amounts):
        """Yield each sum that has a limit, with that limit, for amounts by owner, product and period."""
        for owner, t in dict.fromkeys((owner, t) for owner, _, t in amounts):
            column, own = (
                "quantity" if owner in self.sites else "capacity",
                {k: amounts[owner, k, t] for k in self.products},
            )
            shared = sum(amount * float(self.trait(k, "size", 1)) for k, amount in own.items()) if "" not in own else 0
            for k, total in ({"": shared} | own).items():
                if not self.takes(owner) and (limit := self.cell(owner, k, t, column, None)) is not None:
                    yield total, float(limit)

    def takes(self, owner):
        return self.sites.get(owner, {}).get("role") == "destination"


class LinearModel:
    """It holds the plans that deliver the most, and then keep the most of the minimums.

    Its flows may be fractions, but those two amounts are the ones that whole units can reach.
    """

    def __init__(self, tables, max_open=None, growth=False):
        self.case = case = Textbook(tables)
        self.model = model = pulp.LpProblem("textbook")
        self.totals = {criterion: pulp.LpAffineExpression() for criterion in CRITERIA}
        self.unmet, self.unkept, self._variables = pulp.LpAffineExpression(), pulp.LpAffineExpression(), []
        self.factor = self._variable(1000) if growth else 1
        self.amounts, self.sent, self.received = Counter(), Counter(), Counter()
        for lane, k, t in product(case.lanes, case.products, case.times):
            if (at := case.arrival(lane, k, t)) is not None:
                self.sent[lane[0], k, t] += (load := self._charged(lane, k, t))
                self.received[lane[1], k, at] += load
        switches = {s: model.add_variable(f"open_{s}", cat=pulp.LpBinary) for s in case.sites if case.fixed(s, "cost")}
        if max_open is not None:
            model += pulp.lpSum(switches.values()) <= max_open
        for site in case.sites:
            for criterion in CRITERIA:
                self.totals[criterion] += float(case.fixed(site, criterion)) * switches.get(site, 1)
            for k in case.products:
                self._add_site(site, k, switches.get(site, 1))
        for total, limit in case.limits(self.amounts):
            model += pulp.lpSum([total]) <= limit
        self._decisions = []
        self._add_rules(switches)
        self.shortfall = None if growth else self._settle()

    def _add_rules(self, switches):
        case, model, chosen = self.case, self.model, {}

        def load(owner, t):
            return pulp.lpSum(self.amounts[owner, k, t] * float(case.trait(k, "size", 1)) for k in case.products)

        for lane, t in product(case.lanes, case.times):
            if case.has_trucks(lane):
                model += load(lane, t) <= float(case.rule(lane, "truck_size", _AMPLE)) * (
                    trucks := self._decision(None)
                )
                for criterion in CRITERIA:
                    self.totals[criterion] += float(case.rule(lane, f"truck_{criterion}")) * trucks
            if least := float(case.rule(lane, "min_load")):
                model += load(lane, t) >= least * (is_used := self._decision(1))
                model += load(lane, t) <= _AMPLE * is_used
            if case.is_single_sourced(lane[1]):
                chosen[lane[:2]] = chosen[lane[:2]] if lane[:2] in chosen else self._decision(1)
                model += load(lane, t) <= _AMPLE * chosen[lane[:2]]
        for site in case.sites:
            if suppliers := [choice for (_, target), choice in chosen.items() if target == site]:
                model += pulp.lpSum(suppliers) <= 1
            for t in case.times if (least := float(case.rule(site, "min_throughput"))) else ():
                model += load(site, t) >= least * switches.get(site, 1)

    def _decision(self, most):
        self._decisions.append(self.model.add_variable(f"y{len(self._decisions)}", 0, most, pulp.LpInteger))
        return self._decisions[-1]

    def _add_site(self, site, k, is_open):
        """Stock is followed by age: `cohorts` has what is left of each period's arrivals."""
        case, model, store, role = self.case, self.model, ("store", site), self.case.sites[site]["role"]
        before = opening = float(case.cell(store, k, 0, "opening")) * is_open
        stay, cohorts = case.trait(k, "max_stay", None), []
        for t in case.times:
            held = self._charged(store, k, t, None if site in case.holders else 0)
            self.unkept += (lack := self._variable(None))
            model += held + lack >= float(case.cell(store, k, t, "minimum")) * is_open
            own = self._charged(site, k, t, None if role != "source" or case.makes(site, k, t) else 0)
            if role == "destination":
                self.unmet += (short := self._variable(None))
                model += own + short == float(case.cell(site, k, t, "quantity")) * self.factor
            if role == "warehouse":
                model += own == self.sent[site, k, t]
            if isinstance(is_open, pulp.LpVariable):
                model += own + held + self.sent[site, k, t] <= _AMPLE * is_open
            came, went = (own, self.sent[site, k, t]) if role == "source" else (self.received[site, k, t], own)
            model += before + came - went == held
            if stay is not None:
                older = [*cohorts, came + (opening if t == 0 else 0)]
                cohorts = [self._variable(None if t - since < stay else 0) for since in range(t + 1)]
                model += pulp.lpSum(cohorts) == held
                for now, then in zip(cohorts, older, strict=True):
                    model += now <= then
            before = held

    def _variable(self, most):
        self._variables.append(self.model.add_variable(f"x{len(self._variables)}", 0, most))
        return self._variables[-1]

    def _charged(self, owner, k, t, most=None):
        variable = self.amounts[owner, k, t] = self._variable(most)
        for criterion in CRITERIA:
            self.totals[criterion] += float(self.case.value(owner, k, t, criterion)) * variable
        return variable

    def _settle(self):
        """Return the unmet demand and the unkept minimums, or None if the opening stock has nowhere to go."""
        found = []
        for lack in (self.unmet, self.unkept):
            if (least := self.minimum(lack, is_whole="" not in self.case.products or self._decisions)) is None:
                return None
            found.append(round(least))
            self.model += lack <= found[-1]
        return tuple(found)

    def minimum(self, objective, is_whole=False):
        self.model.setObjective(objective + 0 * self._variable(0))
        for variable in self._variables:
            variable.cat = pulp.LpInteger if is_whole else pulp.LpContinuous
        solver = pulp.HiGHS(msg=False, gapRel=0)
        return pulp.value(self.model.objective) if self.model.solve(solver) == pulp.LpStatusOptimal else None

    def least(self, on_cost, on_deterioration, is_whole=False):
        return self.minimum(on_cost * self.totals["cost"] + on_deterioration * self.totals["deterioration"], is_whole)


def audit(tables, ledger):
    """Assert that a plan's CSV keeps every rule. Return its totals, its unmet demand and its unkept minimums."""
    case, rows = Textbook(tables), ledger.to_dict("records")
    amounts, sent, received, unmet, unkept = Counter(), Counter(), Counter(), 0, 0
    opened = {row["from"] for row in rows if row.get("kind", "site") == "site" and not row["to"]}
    opened |= {site for site in case.sites if not case.fixed(site, "cost")}
    for row in (row for row in rows if row["quantity"] is not None):
        k, t, amount = row.get("product", ""), case.periods.index(row.get("period", "")), Fraction(row["quantity"])
        if row.get("kind") == "stock":
            assert row["from"] in opened & case.holders
            amounts[("store", row["from"]), k, t] = amount
        if row["to"] and row.get("kind") != "trucks":
            amounts[lane := (row["from"], row["to"], row["mode"]), k, t] = amount
            assert (case.arrival(lane, k, t) is not None, row["from"] in opened) == (True, True)
            sent[row["from"], k, t] += amount
            received[row["to"], k, case.arrival(lane, k, t)] += amount
    for (site, own), k in product(case.sites.items(), case.products):
        is_open, store, role = site in opened, ("store", site), own["role"]
        lying = deque([0] * int(case.cell(store, k, 0, "opening") * is_open))  # each unit's period of arrival
        before = case.cell(store, k, 0, "opening") * is_open
        for t in case.times:
            held = amounts[store, k, t]
            gain = held + sent[site, k, t] - before - received[site, k, t]
            assert role != "warehouse" or gain == 0, "goods appear or vanish"
            assert role != "source" or not gain or (is_open and case.makes(site, k, t))
            amounts[site, k, t] = {"source": gain, "warehouse": sent[site, k, t], "destination": -gain}[role]
            if role == "destination":
                short = case.cell(site, k, t, "quantity") + gain
                assert short >= 0
                unmet += short
            unkept += max(0, case.cell(store, k, t, "minimum") * is_open - held)
            lying = deque([*lying, *[t] * int(gain if role == "source" else received[site, k, t])], int(held))
            assert not lying or t - lying[0] < case.trait(k, "max_stay", t + 2), "it lies too long"
            before = held
    assert min(amounts.values()) >= 0
    assert all(total <= limit for total, limit in case.limits(amounts))
    trucks = _audit_rules(case, amounts, opened)
    listed = (row for row in rows if row.get("kind") == "trucks")
    assert {((r["from"], r["to"], r["mode"]), r["period"]): r["quantity"] for r in listed} == trucks
    totals = [
        sum(amount * case.value(*key, c) for key, amount in amounts.items())
        + sum(case.fixed(s, c) for s in opened)
        + sum(count * case.rule(lane, f"truck_{c}") for (lane, _), count in trucks.items())
        for c in CRITERIA
    ]
    assert [sum(Fraction(row[criterion]) for row in rows) for criterion in CRITERIA] == totals
    return *totals, unmet, unkept


def _audit_rules(case, amounts, opened):
    """Assert that the minimums and the single sourcing are kept. Return the fewest trucks, by lane and period."""
    loads = {(lane, t): load for lane, t in product(case.lanes, case.times) if (load := case.load(amounts, lane, t))}
    assert all(load >= case.rule(lane, "min_load") for (lane, _), load in loads.items())
    assert all(case.load(amounts, site, t) >= case.rule(site, "min_throughput") for site in opened for t in case.times)
    for site in filter(case.is_single_sourced, case.sites):
        assert len({lane[0] for lane, _ in loads if lane[1] == site}) <= 1
    return {
        (lane, case.periods[t]): ceil(load / case.rule(lane, "truck_size", load))
        for (lane, t), load in loads.items()
        if case.has_trucks(lane)
    }
