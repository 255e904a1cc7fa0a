import io
import json
import random
import shutil
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from solver import InputError, Labels, solve
from solver.analysis.choice import Choice
from solver.studies import edits, history
from solver.studies.document import StorageError, encode
from solver.studies.store import Store, default_path
from solver.studies.study import Study
from solver.studies.study_file import read_study, write_study
from solver.studies.view import View
from solver.studies.workspace import Workspace
from tests.assortments import two_fruits
from tests.files.forms import zipped
from tests.fleets import two_carriers
from tests.horizons import peak
from tests.networks import MILL_POINTS, mill, points

VERSION_1 = Path(__file__).parent / "format_1"
VERSION_2 = Path(__file__).parent / "format_2"
VERSION_3 = Path(__file__).parent / "format_3"
VERSION_4 = Path(__file__).parent / "format_4"
VERSION_5 = Path(__file__).parent / "format_5"


def w4(text):
    return lambda draft: edits.set_cells(draft, "sites", {(7, "quantity"): text})


def worked_on():
    study = Study.of("Mühlen 2027", mill())
    study = study.with_scenario("Larger W4", w4("5000")(study.draft))
    labels = Labels(deterioration="CO2", cost_unit="€", quantity_unit="t")
    return replace(
        study,
        draft=w4("about 5k")(study.draft),
        labels=labels,
        view=View(Choice("max_cost", "103000"), "sweep", allow_shortfall=True),
    )


def assert_whole(study):
    assert (study.name, study.labels, study.view) == (worked_on().name, worked_on().labels, worked_on().view)
    assert study.draft.sites.frame["quantity"][7] == "about 5k"
    assert points(solve(study.baseline.network(study.labels))) == MILL_POINTS
    assert points(solve(study.versions["Larger W4"].network(study.labels)))[0] == (101213, 21690)


@pytest.fixture
def store():
    return Store(default_path())


def test_a_study_comes_back_whole_from_the_store_and_from_its_file(store, home):
    version = store.save(worked_on(), None)
    assert store.path.parent == home
    assert_whole(Store(store.path).load(version.id)[0])
    assert_whole(read_study("file", write_study(worked_on())))


def test_format_1_still_opens(tmp_path):
    assert_whole(read_study("file", (VERSION_1 / "study.freightfront").read_bytes()))
    store = Store(Path(shutil.copy(VERSION_1 / "studies.sqlite", tmp_path)))
    study, version = store.load(store.entries()[0].id)
    assert_whole(study)
    assert store.save(study, version).revision == version.revision + 1


def test_format_2_still_opens(tmp_path):
    store = Store(Path(shutil.copy(VERSION_2 / "studies.sqlite", tmp_path)))
    for study in (
        read_study("file", (VERSION_2 / "study.freightfront").read_bytes()),
        store.load(store.entries()[0].id)[0],
    ):
        site = study.draft.sites.frame.loc[7, ["fixed_cost", "fixed_deterioration", "status"]]
        assert (site.tolist(), study.view.max_open) == (["9000.5", "120", "optional"], 1)
        assert points(solve(study.baseline.network(study.labels))) == MILL_POINTS


def test_format_3_still_opens(tmp_path):
    store = Store(Path(shutil.copy(VERSION_3 / "studies.sqlite", tmp_path)))
    for study in (
        read_study("file", (VERSION_3 / "study.freightfront").read_bytes()),
        store.load(store.entries()[0].id)[0],
    ):
        assert study.changes_in(study.draft) == [
            "A fails",
            "B → Town: transit from blank to 1",
            "Plant → B in Week 2: cost from 1 to 4",
        ]
        assert study.baseline.network(study.labels) == peak()


def test_format_4_still_opens(tmp_path):
    store = Store(Path(shutil.copy(VERSION_4 / "studies.sqlite", tmp_path)))
    for study in (
        read_study("file", (VERSION_4 / "study.freightfront").read_bytes()),
        store.load(store.entries()[0].id)[0],
    ):
        (change,) = study.changes_in(study.draft)
        assert ("Melons" in change, study.baseline.network(study.labels)) == (True, two_fruits())


def test_format_5_still_opens(tmp_path):
    store = Store(Path(shutil.copy(VERSION_5 / "studies.sqlite", tmp_path)))
    for study in (
        read_study("file", (VERSION_5 / "study.freightfront").read_bytes()),
        store.load(store.entries()[0].id)[0],
    ):
        assert study.changes_in(study.draft) == ["Town: single sourcing from blank to yes"]
        assert study.baseline.network(study.labels) == two_carriers()


def test_a_study_is_written_in_the_earliest_format_that_holds_it():
    later = replace(worked_on(), draft=edits.set_cells(worked_on().draft, "sites", {(7, "status"): "closed"}))
    studies = worked_on(), later, Study.of("", peak()), Study.of("", two_fruits()), Study.of("", two_carriers())
    assert [json.loads(encode(study)[0])["format_version"] for study in studies] == [1, 2, 3, 4, 5]


def test_looking_creates_nothing_and_deleting_leaves_nothing(store):
    assert (store.entries(), store.path.parent.exists()) == ([], False)
    store.delete(store.save(worked_on(), None).id)
    with closing(sqlite3.connect(store.path)) as database:
        assert (store.entries(), database.execute("SELECT * FROM study_tables").fetchall()) == ([], [])


def test_two_tabs_never_overwrite_each_other(store):
    first = Workspace(store, Study.of("Mills", mill()))
    first.edit(w4("1"))
    second = Workspace(store, *store.load(first.version.id))
    first.edit(w4("2"))
    second.edit(w4("3"))
    assert (first.conflict, "Nothing was overwritten" in second.conflict) == ("", True)
    saved = {entry.name: store.load(entry.id)[0].draft.sites.frame["quantity"][7] for entry in store.entries()}
    assert saved == {"Mills": "2", "Mills (copy)": "3"}


def test_looking_neither_overwrites_the_authors_choice_nor_forks_their_next_edit(store):
    author = Workspace(store, Study.of("Mills", mill()))
    author.look(choice=Choice("point", "4"))
    assert store.entries() == []
    author.edit(w4("1"))
    colleague = Workspace(store, *store.load(author.version.id))
    colleague.look(choice=Choice("point", "1"), allow_shortfall=True)
    assert store.load(author.version.id)[0].view == View(Choice("point", "4"))
    colleague.keep_view()
    assert store.load(author.version.id)[0].view == colleague.study.view
    author.look(choice=Choice("point", "3"))
    assert (store.load(author.version.id)[0].view, author.has_own_view) == (colleague.study.view, True)
    author.edit(w4("2"))
    assert (author.conflict, len(store.entries())) == ("", 1)


def test_undo_is_bounded_by_size(store, monkeypatch):
    workspace = Workspace(store, Study.of("Mills", mill()))
    monkeypatch.setattr(history, "MAX_BYTES", 3.5 * len(workspace.study.draft.lanes.packed))
    for lane in range(10):
        workspace.edit(lambda draft, lane=lane: edits.set_cells(draft, "lanes", {(lane, "cost"): "77"}))
    while workspace.can_undo:
        workspace.undo()
    assert (workspace.study.draft.lanes.frame["cost"] == "77").sum() == 7


def test_a_failed_save_is_told_and_made_good_by_the_next(store, home):
    home.write_text("a file where the folder should be")
    workspace = Workspace(store, Study.of("Mills", mill()))
    workspace.edit(w4("1"))
    assert "cannot be used" in workspace.save_failure
    home.unlink()
    workspace.rename("Kept")
    assert (workspace.save_failure, store.load(workspace.version.id)[0].draft.sites.frame["quantity"][7]) == ("", "1")


def test_undo_restores_the_data_and_keeps_the_choice(store):
    workspace = Workspace(store, Study.of("Mills", mill()))
    workspace.edit(w4("1"))
    workspace.look(choice=Choice("point", "3"))
    workspace.undo()
    study = store.load(workspace.version.id)[0]
    assert (study.is_edited, study.view.choice.value, workspace.can_undo) == (False, "3", False)


@pytest.mark.parametrize(
    ("offset", "junk", "message"),
    [(60, b"\0\0\0\3", "newer Freightfront"), (0, b"junk", "damaged"), (8192, b"\xff" * 99, "damaged")],
)
def test_a_newer_or_damaged_store_is_refused_and_left_untouched(store, offset, junk, message):
    store.save(worked_on(), None)
    data = store.path.read_bytes()
    store.path.write_bytes(data := data[:offset] + junk + data[offset + len(junk) :])
    with pytest.raises(StorageError, match=message):
        Store(store.path).save(worked_on(), None)
    assert store.path.read_bytes() == data


def test_a_newer_study_file_is_refused():
    with pytest.raises(StorageError, match="newer Freightfront"):
        read_study("file", zipped({"study.json": '{"format_version": 99}'}))


@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_study_file_is_refused(seed):
    rng = random.Random(seed)
    with zipfile.ZipFile(io.BytesIO(data := write_study(worked_on()))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    victim = rng.choice(list(members))
    for damaged in (data[: rng.randrange(len(data))], zipped(members | {victim: members[victim][:-9]})):
        with pytest.raises(StorageError, match="damaged"):
            read_study("file", damaged)


def test_scenarios_are_renamed_duplicated_and_deleted():
    first = (study := worked_on()).scenarios[0].id
    study = study.with_scenario_duplicated(first).with_scenario_duplicated(first)
    study = study.with_scenario_renamed(first, " Plan  B ").without_scenario(study.scenarios[1].id)
    assert list(study.versions) == ["Baseline", "Plan B", "Larger W4 (copy 2)", "Current edits"]
    with pytest.raises(InputError, match="taken"):
        study.with_scenario("Plan B", study.draft)
