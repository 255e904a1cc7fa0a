"""The dashboard's speed, and how it stands strain, in Chromium against 127.0.0.1: `make bench-dashboard`.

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
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

from solver import choose, read_network, site_failures, solve
from solver.reports import sentences
from solver.studies.store import Store
from tests.benchmarks.generator import folder_of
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


def seconds_to_new_plan(app, act):
    """From the action until the sentence has changed and the chart is drawn again."""
    app.settle()
    before = app.page.evaluate("""() => {
        document.querySelector('.scatterlayer').dataset.old = true;
        return document.querySelector('h3').innerText;
    }""")
    started = time.perf_counter()
    act()
    app.page.wait_for_function(
        """before => ![undefined, before].includes(document.querySelector('h3')?.innerText)
            && document.querySelector('.scatterlayer:not([data-old]) .point')""",
        arg=before,
    )
    return time.perf_counter() - started


def click_times(app, markers):
    times = []
    for marker in markers:
        app.settle()
        box = app.markers.nth(marker).bounding_box()
        app.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        app.page.wait_for_timeout(150)
        app.page.mouse.down()
        times.append(seconds_to_new_plan(app, app.page.mouse.up))
    return times


def edit_time(app, row, value):
    app.focus(row, 1)
    app.page.keyboard.press("Enter")
    app.page.locator(".gdg-input").fill(str(value))
    return seconds_to_new_plan(app, lambda: app.page.keyboard.press("Enter"))


def spread(times):
    return f"median {statistics.median(times):.2f} s, worst {max(times):.2f} s, of {len(times)}"


def headline(**quantities):
    frontier = solve(mill(**quantities))
    return sentences.totals(frontier, choose(frontier))


def speed(browser, scratch):
    for size in ("regional", "national"):
        with Server(scratch / size, folder := folder_of(size, scratch / "networks")) as server:
            started = time.perf_counter()
            app = Dashboard(browser, server.url)
            app.sees("efficient plans")
            print(f"{size}: first page {time.perf_counter() - started:.1f} s")
            print(f"{size}: click to plan, {spread(click_times(app, range(5, 75, 7)))}")
            app.tab("Quantities")
            use = choose(solve(read_network(folder))).site_use
            full = use.query("role == 'warehouse' and used == quantity").index[0]
            times = [edit_time(app, full, use["quantity"][full] - 100 * cut) for cut in range(1, 8)]
            print(f"{size}: capacity edit to frontier, {spread(times)}")
            print(f"{size}: server memory {psutil.Process(server.process.pid).memory_info().rss / 1e6:.0f} MB")
            app.page.close()


def risks(_browser, scratch):
    for size in ("regional", "national"):
        frontier = solve(read_network(folder_of(size, scratch / "networks")))
        plans = {"the balanced plan": (balanced := choose(frontier))}
        if size == "regional":
            plans["a budget"] = choose(frontier, max_cost=balanced.cost + 1000)
        for name, plan in plans.items():
            started = time.perf_counter()
            failures = site_failures(frontier, plan)
            print(f"{size}: {len(failures)} failures of {name}, {time.perf_counter() - started:.1f} s")


def crowd(browser, scratch):
    with Server(scratch / "crowd") as server:
        apps = [Dashboard(browser, server.url) for _ in range(10)]
        for app in apps:
            app.tab("Quantities")
        for round_ in range(3):
            capacities = [4300 + 200 * round_ + 17 * visitor for visitor in range(len(apps))]
            expected = [headline(W4=capacity) for capacity in capacities]
            for app, capacity in zip(apps, capacities, strict=True):
                app.focus(7, 1)
                app.page.keyboard.press("Enter")
                app.page.locator(".gdg-input").fill(str(capacity))
            started = time.perf_counter()
            for app in apps:
                app.page.keyboard.press("Enter")
            for app, text in zip(apps, expected, strict=True):
                expect(app.main).to_contain_text(text)
            print(
                f"ten visitors editing at once: each has its own right plan after {time.perf_counter() - started:.1f} s"
            )
        assert len(Store(server.home / "studies.sqlite").entries()) == len(apps)
        for app in apps:
            app.page.close()


def neighbour(browser, scratch):
    """The stepping-stone engine keeps a national solve going for long enough to measure beside it."""
    with Server(scratch / "neighbour", folder_of("national", scratch / "networks")) as server:
        busy, other = Dashboard(browser, server.url), Dashboard(browser, server.url)
        other.go("Studies")
        other.press("Mill company")
        other.sees("Plan 2 of 4")
        busy.sees("efficient plans")
        print(f"a click on the mill company, alone: {spread(click_times(other, [0, 3] * 4))}")
        busy.press("Solver")
        busy.page.get_by_text("stepping-stone", exact=True).click()
        expect(busy.main).to_contain_text("plans found")
        print(f"the same, beside a national solve: {spread(click_times(other, [0, 3] * 4))}")
        expect(busy.main).to_contain_text("Finding the trade-offs")
        busy.page.close()
        other.page.close()


def memory(browser, scratch):
    with Server(scratch / "memory", folder_of("regional", scratch / "networks")) as server:
        app = Dashboard(browser, server.url)
        app.tab("Quantities")
        app.focus(0, 1)
        for edit in range(1, 301):
            app.type_down(15_000 + edit)
            app.page.keyboard.press("ArrowUp")
            app.settle()
            if edit % 50 == 0:
                print(
                    f"regional, after {edit} edits: {psutil.Process(server.process.pid).memory_info().rss / 1e6:.0f} MB"
                )
        app.tab("What if")
        app.sees("to 15,300")
        app.page.close()


def faults(browser, scratch):
    for fault, path in {"missing": "/nowhere/cbc", "crashing": "/bin/false"}.items():
        with Server(scratch / fault, command=(sys.executable, "-c", _LAUNCH_WITH_CBC.format(path))) as server:
            app = Dashboard(browser, server.url)
            app.sees(headline(), "CBC could not run on this machine")
            app.press("Solver")
            app.page.get_by_text("cbc", exact=True).click()
            app.page.keyboard.press("Escape")
            app.sees("Use the sweep engine instead", "Saved")
            app.press("Use the sweep engine")
            app.sees(headline())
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
    parts = {part.__name__: part for part in (speed, risks, crowd, neighbour, memory, faults, kills)}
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
