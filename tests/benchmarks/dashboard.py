"""How the dashboard stands strain, on 127.0.0.1: `make bench-dashboard`.

Every loop is bounded. A wrong result or a missing message ends the run with an error.
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from solver import choose, read_network, site_failures, solve
from solver.reports import sentences
from solver.studies.store import Store
from tests.benchmarks.generator import folder_of, generate
from tests.benchmarks.measuring import resident_megabytes, timed_once
from tests.benchmarks.visitor import Visitor
from tests.benchmarks.waits import click_waits, spread
from tests.browser import chromium
from tests.browser.dashboard import Dashboard, window
from tests.browser.server import Server
from tests.networks import mill

_LAUNCH_WITH_CBC = "import pulp, solver.cli.commands as c; pulp.PULP_CBC_CMD.pulp_cbc_path = {!r}; c.main()"
_SAVE_REPEATEDLY = """
import sys, pathlib, solver
from solver.studies import edits, store, study, workspace
big = study.Study.of("big", solver.read_network(sys.argv[2]))
space = workspace.Workspace(store.Store(pathlib.Path(sys.argv[1])), big)
for count in range(1, 500):
    space.edit(lambda draft: edits.set_cells(draft, "lanes", {(0, "cost"): str(count)}))
    print(space.version.id, count, flush=True)
"""


def headline(**quantities):
    frontier = solve(mill(**quantities))
    return sentences.totals(frontier, choose(frontier))


def risks(_browser, scratch):
    for size in ("regional", "national"):
        frontier = solve(read_network(folder_of(size, scratch / "networks")))
        plans = {"the balanced plan": (balanced := choose(frontier))}
        if size == "regional":
            plans["a budget"] = choose(frontier, max_cost=balanced.cost + 1000)
        for name, plan in plans.items():
            failures, seconds = timed_once(partial(site_failures, frontier, plan))
            print(f"{size}: {len(failures)} failures of {name}, {seconds:.1f} s")


def crowd(_browser, scratch):
    capacities = [[4300 + 200 * round_ + 3 * visitor for round_ in range(3)] for visitor in range(50)]
    expected = [[headline(W4=capacity) for capacity in own] for own in capacities]

    def visit(own):
        with Visitor(server) as visitor:
            return [timed_once(partial(visitor.edit, 7, capacity)) for capacity in own]

    with Server(scratch / "crowd") as server, ThreadPoolExecutor(len(capacities)) as threads:
        answers = list(threads.map(visit, capacities))
        assert [[text for text, _ in own] for own in answers] == expected
        assert len(Store(server.home / "studies.sqlite").entries()) == len(capacities)
        waits = [seconds for own in answers for _, seconds in own]
        print(f"50 visitors, 3 edits each, right: median {statistics.median(waits):.1f} s, worst {max(waits):.1f} s")


def neighbours(browser, scratch):
    solve(generate(2, 2, 2, optional=True), "sweep")  # compiles for the server too
    with (
        Server(scratch / "neighbours", folder_of("regional-optional", scratch / "networks")) as server,
        ExitStack() as stack,
    ):
        app = Dashboard(browser, f"{server.url}/?sample=mill_company")
        app.sees("Plan 2 of 4")
        print(f"a click on the mill company, alone: {spread(click_waits(app, [0, 3] * 4))}")
        for _ in range(4):
            assert "so far" in stack.enter_context(Visitor(server)).headline
        cpu, started = sum((process := psutil.Process(server.process.pid)).cpu_times()[:2]), time.perf_counter()
        print(f"the same, beside four searches of the sites: {spread(click_waits(app, [0, 3] * 4))}")
        print(f"the server used {(sum(process.cpu_times()[:2]) - cpu) / (time.perf_counter() - started):.1f} cores")
        app.page.close()


def memory(_browser, scratch):
    with Server(scratch / "memory", folder_of("district", scratch / "networks")) as server, Visitor(server) as visitor:
        megabytes = []
        for edit in range(1, 1001):
            visitor.edit(10, 1000 + edit)
            megabytes += [round(resident_megabytes(server))] * (edit % 100 == 0)
        print(f"district, MB after every 100 of 1,000 edits: {megabytes}")


def faults(browser, scratch):
    for fault, path in {"missing": "/nowhere/cbc", "crashing": "/bin/false"}.items():
        with Server(scratch / fault, command=(sys.executable, "-c", _LAUNCH_WITH_CBC.format(path))) as server:
            app = Dashboard(browser, server.url)
            app.sees(headline(), "CBC could not run on this machine")
            app.press("Solver")
            app.page.get_by_text("cbc", exact=True).click()
            app.page.keyboard.press("Escape")
            app.sees("Use the sweep engine instead")
            app.press("Use the sweep engine")
            app.sees(headline(), "Your choice is in this tab only")
            print(f"a {fault} CBC: told, and solved by the sweep")
    _read_only_folder(browser, scratch / "read-only")


def _read_only_folder(browser, home):
    # Root ignores permissions unless it gives up the right to.
    unprivileged = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()
    with Server(home, command=(*unprivileged, sys.executable, "-m", "solver")) as server:
        app = Dashboard(browser, server.url)
        app.tab("Quantities")
        app.edit(7, 1, 4500)
        app.sees(headline(W4=4500), "Saved")
        home.chmod(0o555)
        app.edit(7, 1, 5000)
        app.sees(headline(W4=5000), "Your changes are not being saved")
        Dashboard(browser, app.page.url).sees(headline(W4=4500))
        home.chmod(0o755)
        print("a read-only data folder: told, the work goes on, and the last save opens")


def kills(_browser, scratch):
    folder, rng, mid_save = folder_of("regional", scratch / "networks"), random.Random(1), 0
    for trial in range(20):
        path = scratch / f"kill-{trial}.sqlite"
        journal = path.with_name(f"{path.name}-journal")
        with subprocess.Popen(
            [sys.executable, "-c", _SAVE_REPEATEDLY, path, folder], stdout=subprocess.PIPE, text=True
        ) as saver:
            said = saver.stdout.readline()
            while not journal.exists() and saver.poll() is None:
                pass
            time.sleep(rng.uniform(0, 0.002))
            saver.kill()
            study_id, last_saved = (said + saver.stdout.read()).splitlines()[-1].split()
        mid_save += journal.exists()
        study, version = (store := Store(path)).load(study_id)
        assert int(study.draft.lanes.frame["cost"][0]) >= int(last_saved)
        store.save(study, version)
    print(f"20 kills, {mid_save} of them inside a transaction: every save that had been confirmed opens")


def main():
    parts = {part.__name__: part for part in (risks, crowd, neighbours, memory, faults, kills)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    names = parser.parse_args().parts
    sys.stdout.reconfigure(line_buffering=True)
    solve(mill(), "sweep")  # so that no server has to compile
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        for name in names:
            with chromium.launch(playwright) as browser:
                parts[name](window(browser), Path(scratch))


if __name__ == "__main__":
    main()
