from playwright.sync_api import expect

from tests.browser.server import Server

LARGER_W4 = "Plan 2 of 5: cost 101,741, deterioration 20,106."


def enlarge_w4(app, capacity=5000):
    app.tab("Quantities")
    app.edit(7, 1, capacity)


def test_two_scenarios_are_compared_under_one_budget(app):
    enlarge_w4(app)
    app.fill("Keep this what-if", "Larger W4")
    app.sees('This is the scenario "Larger W4"')
    app.go("Scenarios")
    app.sees("Larger W4: W4: capacity from 4,213 to 5,000.")
    app.select("How to choose", "Within a budget")
    app.fill("Budget", 103000)
    for row, cells in enumerate(
        [("Baseline", "103000", "23043", ""), ("Larger W4 (loaded)", "103000", "19513", "-3530")]
    ):
        for column, text in zip((0, 1, 3, 4), cells, strict=True):
            expect(app.cell(row, column)).to_have_text(text)
    app.tab("Differences")
    app.sees("shipments differ")
    app.fill("Budget", 102000)
    app.sees("Baseline has no plan under your rule")
    app.fill("Plan number", 2)
    app.tab("Best plans")
    app.tab("Differences")
    app.sees("shipments differ")
    app.tab("Manage")
    app.press("Duplicate")
    app.fill("Scenario name", "Spare", nth=1)
    app.press("Delete")
    app.tab("Best plans")
    expect(app.cell(1, 0)).to_have_text("Spare (loaded)")


def test_a_study_survives_a_reload_and_a_killed_server(visit, home):
    with Server(home) as server:
        app = visit(server.url)
        enlarge_w4(app)
        app.sees(LARGER_W4)
        app.fill("Plan number", 5)
        app.page.reload()
        app.sees("Plan 5 of 5: cost 104,056, deterioration 19,251.")
        app.tab("Quantities")
        app.edit(0, 1, "ask Sales")
        app.sees('"ask Sales" is not a number', "Saved")
        app.page.close()
        server.kill()
        server.start()

        app = visit(server.url)
        app.sees("Plan 2 of 4")  # a new visitor starts on the untouched sample
        app.go("Studies")
        app.press("Open")
        app.sees('"ask Sales" is not a number')
        app.tab("Quantities")
        app.edit(0, 1, 4350)
        app.sees("Plan 5 of 5: cost 104,056")
        app.go("Studies")
        app.press("Delete")
        app.press("Delete for good")
        app.sees("Nothing is saved yet")


def test_two_tabs_do_not_overwrite_each_other(app, visit):
    enlarge_w4(app, 4500)
    app.sees("Saved")
    other = visit(app.page.url)
    app.edit(7, 1, 5000)
    app.sees(LARGER_W4)
    enlarge_w4(other, 4300)
    other.sees("Nothing was overwritten", "Mill company (copy)")
    app.page.reload()
    app.sees(LARGER_W4)


def test_when_saving_fails_the_work_goes_on_and_moves_as_a_file(visit, home, app, tmp_path):
    home.write_text("a file where the folder should be")
    with Server(home) as server:
        stuck = visit(server.url)
        enlarge_w4(stuck)
        stuck.sees("Your changes are not being saved.", LARGER_W4)
        stuck.go("Studies")
        (path := tmp_path / "moved.freightfront").write_bytes(stuck.download("Download it as one file"))
    (damaged := tmp_path / "cut.freightfront").write_bytes(path.read_bytes()[:500])
    app.go("Studies")
    app.upload(damaged)
    app.sees("is damaged")
    app.upload(path)
    app.sees(LARGER_W4, "Saved")
