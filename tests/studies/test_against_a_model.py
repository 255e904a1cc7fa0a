"""Drives a study at random beside a plain model, in which lanes know their sites by identity and never by name."""

import random
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial

import pytest

from solver import InputError
from solver.analysis.choice import Choice
from solver.studies import edits
from solver.studies.changes import changes_from
from solver.studies.store import Store, default_path
from solver.studies.study import Study
from solver.studies.study_file import read_study, write_study
from solver.studies.workspace import Workspace
from tests.networks import network

NAMES = "ABCDEF"  # so few that they are often reused
SITES = "name,role,quantity\nA,source,9\nB,warehouse,8\nC,warehouse,7\nD,destination,6"
LANES = "from,to,cost,deterioration\nA,B,1,1\nA,C,2,1\nB,C,3,1\nB,D,4,1\nC,D,5,1"
SCENARIO_ACTIONS = [
    Study.with_scenario_loaded,
    Study.with_scenario_updated,
    Study.with_scenario_duplicated,
    Study.without_scenario,
]


@dataclass
class Plain:
    sites: dict  # id → {name, quantity}
    lanes: dict  # id → {from, to, cost}, the ends as ids

    @classmethod
    def of(cls, draft):
        ids = {name: site for site, name in draft.sites.frame["name"].items()}
        assert len(ids) == len(draft.sites.frame)
        lanes = draft.lanes.frame[["from", "to", "cost"]].to_dict("index")
        return cls(
            draft.sites.frame[["name", "quantity"]].to_dict("index"),
            {row: lane | {end: ids[lane[end]] for end in ("from", "to")} for row, lane in lanes.items()},
        )

    def has_ends(self, lane):
        return lane["from"] in self.sites and lane["to"] in self.sites

    def remove_site(self, site):
        del self.sites[site]
        self.lanes = {row: lane for row, lane in self.lanes.items() if self.has_ends(lane)}

    def give_back_name(self, site, name):
        taken = {other["name"] for other in self.sites.values()}
        for other in self.sites.values():
            if other["name"] == name:
                other["name"] = next(f"{name} ({n})" for n in range(2, 99) if f"{name} ({n})" not in taken)
        self.sites[site]["name"] = name


@dataclass
class Model:
    draft: Plain
    baseline: Plain
    scenarios: list = field(default_factory=list)  # of [name, network]


class Trial:
    def __init__(self, seed):
        self.rng, self.store = random.Random(seed), Store(default_path())
        self.workspace = Workspace(self.store, Study.of("Trial", network(SITES, LANES)))
        self.workspace.save()
        self.model, self.past = Model(*(Plain.of(self.workspace.study.draft) for _ in range(2))), []
        self.choice = self.saved_choice = Choice()
        self.is_author = True

    def take(self, action):
        before = deepcopy(self.model)
        action(self, self.model.draft)
        if self.model != before and action is not Trial.undo:
            self.past.append(before)
            self.is_author = True
        self.saved_choice = self.choice if self.is_author else self.saved_choice
        self.check(self.workspace.study, self.choice)

    def check(self, study, choice):
        scenarios = [[scenario.name, Plain.of(scenario.draft)] for scenario in study.scenarios]
        assert Model(Plain.of(study.draft), Plain.of(study.baseline), scenarios) == self.model
        assert (study.view.choice, study.is_edited) == (choice, self.model.draft != self.model.baseline)

    def edit(self, function, *arguments):
        self.workspace.edit(lambda draft: function(draft, *arguments))

    def pick(self, rows):
        return self.rng.choice(sorted(rows))

    def retype(self, plain):
        table, column = self.rng.choice([("sites", "quantity"), ("lanes", "cost")])
        if rows := getattr(plain, table):
            rows[row := self.pick(rows)][column] = text = self.rng.choice(["1", "2", "oops"])
            self.edit(edits.set_cells, table, {(row, column): text})

    def rename(self, plain):
        site, name = self.pick(plain.sites), self.pick(NAMES)
        if all(other["name"] != name for other in plain.sites.values()):
            plain.sites[site]["name"] = name
        with suppress(InputError):
            self.edit(edits.set_cells, "sites", {(site, "name"): name})

    def add_site(self, plain):
        if free := set(NAMES) - {site["name"] for site in plain.sites.values()}:
            self.edit(edits.add_site, "warehouse", name := self.pick(free))
            plain.sites[self.workspace.study.draft.sites.frame.index[-1]] = {"name": name, "quantity": ""}

    def add_lane(self, plain):
        ends = {end: self.pick(plain.sites) for end in ("from", "to")}
        if not any(ends.items() <= lane.items() for lane in plain.lanes.values()):
            self.edit(edits.add_lane, {end: plain.sites[site]["name"] for end, site in ends.items()} | {"mode": ""})
            plain.lanes[self.workspace.study.draft.lanes.frame.index[-1]] = ends | {"cost": ""}

    def reroute(self, plain):
        if plain.lanes:
            plain.lanes[row := self.pick(plain.lanes)]["to"] = site = self.pick(plain.sites)
            self.edit(edits.set_cells, "lanes", {(row, "to"): plain.sites[site]["name"]})

    def remove_site(self, plain):
        if len(plain.sites) > 2:
            plain.remove_site(site := self.pick(plain.sites))
            self.edit(edits.remove_rows, "sites", [site])

    def remove_lane(self, plain):
        if plain.lanes:
            del plain.lanes[row := self.pick(plain.lanes)]
            self.edit(edits.remove_rows, "lanes", [row])

    def revert(self, plain):
        study, baseline = self.workspace.study, deepcopy(self.model.baseline)
        changes = changes_from(study.baseline, study.draft, study.labels)
        assert bool(changes) == (plain != baseline)
        if not changes or len(plain.sites) == 1:
            return
        table, kind, row = (change := self.rng.choice(changes)).key.split("-")
        row, rows, former = int(row), getattr(plain, table), getattr(baseline, table)
        if kind == "added":
            plain.remove_site(row) if table == "sites" else rows.pop(row)
        elif (table, kind) == ("sites", "removed"):
            rows[row] = former[row] | {"name": None}
            plain.give_back_name(row, former[row]["name"])
            theirs = {n: lane for n, lane in baseline.lanes.items() if row in (lane["from"], lane["to"])}
            plain.lanes = {n: lane for n, lane in theirs.items() if plain.has_ends(lane)} | plain.lanes
        elif kind == "removed":
            rows[row] = former[row]
        elif kind == "name":
            plain.give_back_name(row, former[row]["name"])
        elif kind != "to" or former[row]["to"] in plain.sites:
            rows[row][kind] = former[row][kind]
        with suppress(InputError):
            self.workspace.edit(change.revert)

    def make_baseline(self, plain):
        self.model.baseline = deepcopy(plain)
        self.workspace.change(lambda study: replace(study, baseline=study.draft))

    def save_scenario(self, plain):
        if (name := self.pick(NAMES)) not in dict(self.model.scenarios):
            self.model.scenarios.append([name, deepcopy(plain)])
        with suppress(InputError):
            self.workspace.change(lambda study: study.with_scenario(name, study.draft))

    def rename_scenario(self, _):
        if scenarios := self.model.scenarios:
            place, name = self.rng.randrange(len(scenarios)), self.pick(NAMES)
            scenarios[place][0] = scenarios[place][0] if name in dict(scenarios) else name
            with suppress(InputError):
                self.workspace.change(lambda study: study.with_scenario_renamed(study.scenarios[place].id, name))

    def use_scenario(self, _):
        if not self.model.scenarios:
            return
        place, action = self.rng.randrange(len(self.model.scenarios)), self.rng.choice(SCENARIO_ACTIONS)
        self.workspace.change(partial(action, id_=self.workspace.study.scenarios[place].id))
        name, plain = self.model.scenarios[place]
        if action is Study.with_scenario_loaded:
            self.model.draft = deepcopy(plain)
        elif action is Study.with_scenario_updated:
            self.model.scenarios[place][1] = deepcopy(self.model.draft)
        elif action is Study.with_scenario_duplicated:
            copies = [f"{name} (copy)", *(f"{name} (copy {n})" for n in range(2, 99))]
            self.model.scenarios.append(
                [next(c for c in copies if c not in dict(self.model.scenarios)), deepcopy(plain)]
            )
        else:
            del self.model.scenarios[place]

    def undo(self, _):
        assert self.workspace.can_undo == bool(self.past)
        self.workspace.undo()
        if self.past:
            self.model, self.is_author = self.past.pop(), True

    def choose(self, _):
        self.choice = Choice("point", str(self.rng.randint(1, 9)))
        self.workspace.look(choice=self.choice)

    def colleague_looks(self, _):
        colleague = Workspace(self.store, *self.store.load(self.workspace.version.id))
        self.check(colleague.study, self.saved_choice)
        colleague.look(choice=Choice("rate", "1"))

    def reload(self, _):
        self.check(read_study("file", write_study(self.workspace.study)), self.choice)
        self.workspace = Workspace(self.store, *self.store.load(self.workspace.version.id))
        self.past, self.choice, self.is_author = [], self.saved_choice, False


ACTIONS = [Trial.retype, Trial.add_lane, Trial.reroute, Trial.remove_lane, Trial.make_baseline, Trial.save_scenario]
ACTIONS += [Trial.rename_scenario, Trial.choose, Trial.colleague_looks, Trial.reload, *[Trial.revert] * 5]
ACTIONS += [Trial.rename, Trial.add_site, Trial.remove_site, Trial.undo, Trial.use_scenario] * 2


@pytest.mark.parametrize("seed", range(12))
def test_a_study_does_what_its_plain_model_does(seed):
    trial = Trial(seed)
    for _ in range(50):
        trial.take(trial.rng.choice(ACTIONS))
    assert len(trial.store.entries()) == 1
