import io

import openpyxl
import pandas as pd
from playwright.sync_api import expect

from solver import choose, solve
from solver.files.writing import network_zip
from tests.benchmarks.generator import generate
from tests.browser.server import Server
from tests.networks import mill


def downloaded_totals(app):
    data = app.download("Download plan as CSV")
    assert data.startswith(b"\xef\xbb\xbf")
    return pd.read_csv(io.BytesIO(data))[["cost", "deterioration"]].sum().tolist()


def fits_the_first_screen(app):
    chart, flows = app.page.locator(".js-plotly-plot").first, app.page.locator(".flows")
    for element in (app.page.get_by_role("button", name="CSV"), app.page.get_by_role("heading").first, chart, flows):
        expect(element).to_be_in_viewport(ratio=1)
    left, right = chart.bounding_box(), flows.bounding_box()
    assert min(left["height"], right["height"]) >= 300
    assert left["x"] + left["width"] <= right["x"]


def test_the_first_screen_then_a_click_a_step_and_the_csv(app):
    fits_the_first_screen(app)
    app.sees("Proven complete")
    app.click_point(3)
    app.sees("Plan 3 of 4: cost 105,496, deterioration 20,765.", "Changes from plan 2", "1,324 (+1,042)")
    app.click_point(3)
    assert downloaded_totals(app) == [105496, 20765]
    app.press("Less deterioration")
    app.sees("Plan 4 of 4: cost 107,171")
    app.click_point(3)
    app.sees("Plan 3 of 4")
    app.tab("What does it save?")
    expect(app.cell(0, 4)).to_have_text("-1042")
    app.fill("Plan number", 1)
    app.sees("Plan 1 of 4: cost 102,914", "This is the cheapest plan.")
    assert downloaded_totals(app) == [102914, 23301]


def test_a_budget_survives_an_edit_which_can_be_reverted(app):
    app.select("How to choose", "Within a budget")
    app.fill("Budget", 100000)
    app.sees("The least possible is 102,914.")
    app.does_not_see("Download plan")
    app.fill("Budget", "103,000")
    app.sees("A blend of plans 1 and 2: cost 103,000, deterioration 23,043.")
    assert downloaded_totals(app) == [103000, 23043]
    app.tab("Quantities")
    app.edit(7, 1, 5000)
    app.sees(
        "A blend of plans 3 and 4: cost 103,000, deterioration 19,513.",
        "deterioration falls from 23,043 to 19,513 (−3,530)",
    )
    app.tab("What if")
    app.sees("W4: capacity from 4,213 to 5,000")
    app.press("Revert")
    app.sees("deterioration 23,043.")


def test_a_download_clicked_in_the_middle_of_typing_has_the_new_plan(app):
    app.select("How to choose", "Within a budget")
    app.page.get_by_role("textbox", name="Budget").fill("105000")
    assert downloaded_totals(app) == [105000, 21013]


def test_closing_w6_explains_and_offers_the_shortfall_frontier(app):
    app.tab("What if")
    app.select("Site", "W6")
    app.press("Close it")
    app.sees("353 t short", "17,026 t in all")
    app.does_not_see("Download plan")
    app.press("deliver the most")
    app.sees("cost 122,525, deterioration 23,207", "leaves demand short: D1 by 353 t")


def test_more_capacity_is_tried_in_one_click_and_handed_over(app, tmp_path):
    app.select("How to choose", "Within a budget")
    app.fill("Budget", "105,000")
    app.tab("Is more capacity worth it?")
    fresh = choose(solve(mill(W1=2900 + 498)), max_cost=105000)
    promise = f"cost falls from 105,000 to {fresh.cost:,} (−3,675), "
    promise += f"deterioration falls from 21,013 to {fresh.deterioration:,}"
    app.sees(f"W1: {promise}")
    app.select("Capacity of", "W4")
    app.sees("The gain stops at 587 t more")
    app.press("Try +498")
    app.sees(f"Against the baseline, {promise}")
    headline = app.page.get_by_role("heading").first.inner_text()
    app.tab("Send it on")
    summary = dict(openpyxl.load_workbook(io.BytesIO(app.download("Excel workbook")))["Summary"].values)
    assert f"cost {summary['Cost']:,}" in headline
    assert f",{summary['Cost']}," in app.download("All trade-offs").decode()
    (report := tmp_path / "report.html").write_bytes(app.download("Decision report"))
    app.page.context.set_offline(True)
    app.page.goto(report.as_uri())
    expect(app.page.locator(".answer")).to_have_text(headline)
    expect(app.page.locator(".js-plotly-plot")).to_have_count(2)
    expect(app.page.locator("li")).to_contain_text("capacity from")


def test_every_view_of_the_produce_sample_draws_without_the_internet(app, shared_server):
    app.go("Studies")
    app.press("Fresh produce")
    app.sees("of 71", "71 efficient plans", "others", "chilled")
    for tab, text in [
        ("Matrix", "Sources to warehouses"),
        ("By mode", "once for each lane"),
        ("By destination", "add up"),
        ("Across all plans", "In no plan"),
        ("Map", "Getafe hub"),
    ]:
        app.show(tab)
        app.sees(text)
    assert "València".encode() in app.download("Download plan as CSV")
    assert [url for url in app.requests if shared_server.url not in url] == []


def test_a_large_network_is_thinned_and_cbc_warns_then_can_be_cancelled(visit, home, tmp_path):
    (path := tmp_path / "large.zip").write_bytes(network_zip(generate(10, 20, 300)))
    with Server(home, path) as server:
        app = visit(server.url)
        app.sees("efficient plans")
        assert app.markers.count() <= 81
        app.select("Flows at", "S2")
        app.sees("Flows at S2")
        app.fill("Plan number", 333)
        app.sees("Plan 333 of")
        app.press("Solver")
        app.page.get_by_text("cbc", exact=True).click()
        app.sees("CBC may take about")
        app.page.keyboard.press("Escape")
        app.page.get_by_role("button", name="Run CBC anyway").click()
        expect(app.main).to_contain_text("Finding the trade-offs")
        app.does_not_see("Plan 333 of")
        app.page.get_by_role("button", name="Cancel").click()
        app.sees("Stopped before it finished.")


def test_the_method_page_as_the_servers_first_request(visit, home):
    with Server(home) as server:
        app = visit(f"{server.url}/method")
        app.sees("Iteration (1 to 5)")
        expect(app.cell(0, 4)).to_have_text("Z(3) = (103,412; 21,807)")
        app.tab("Phase II: the table")
        app.sees("Z1 = 152,955 and Z2 = 32,885.")
        expect(app.cell(4, 8)).to_have_text("1,648")
        app.fill("Table (1 to", 11)
        app.sees("The dual objective, 102,914, equals the primal, 102,914.")
        app.tab("Checks")
        app.press("Cross-check with CBC")
        app.sees("Proven", "CBC agrees exactly")
        assert b"ship_1: S1" in app.download("LP file")
        app.go("Trade-offs")
        app.sees("Plan 2 of 4")
