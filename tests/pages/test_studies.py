from tests.pages.screen import Screen
from tests.steps import LARGER_W4, enlarge_w4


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
            assert app.cell(row, column) == text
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
    assert app.cell(1, 0) == "Spare (loaded)"


def test_two_tabs_do_not_overwrite_each_other(app):
    enlarge_w4(app, 4500)
    app.sees("Saved")
    other = Screen(**app.app.query_params)
    app.edit(7, 1, 5000)
    app.sees(LARGER_W4)
    enlarge_w4(other, 4300)
    other.sees("Nothing was overwritten", "Mill company (copy)")
    Screen(**app.app.query_params).sees(LARGER_W4)
