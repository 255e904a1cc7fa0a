"""Real keys in a grid, which come whether or not the page has kept up."""

import pytest
from playwright.sync_api import expect

from solver import choose, solve
from tests.browser.dashboard import Dashboard, window
from tests.networks import mill

_LATE_TIMERS = """const later = setTimeout;
window.setTimeout = (action, delay, ...values) => later(action, window.delayed?.(delay) ?? delay, ...values);"""


@pytest.fixture
def app(visit, shared_server):
    """On the first source's quantity. `window.delayed` can put off the page's timers, as a busy browser does."""
    app = visit(shared_server.url, _LATE_TIMERS)
    app.tab("Quantities")
    app.focus(0, 1)
    app.page.keyboard.press("Enter")  # loads the editor
    app.page.locator(".gdg-input").press("Escape")
    app.settle()
    return app


def sees_plan_for(app, **quantities):
    plan = choose(solve(mill(**quantities)))
    app.sees(f"cost {plan.cost:,}, deterioration {plan.deterioration:,}")


def test_a_finished_edit_is_not_held_back(app):
    app.page.evaluate("window.delayed = delay => (delay > 100 && delay < 500 ? 1e9 : delay); null")
    app.page.keyboard.type("9001\n")
    sees_plan_for(app, S1=9001)


def test_keys_that_come_before_the_editor_are_kept(browser, shared_server):
    with window(browser) as uncached:
        app, fetches = Dashboard(uncached, f"{shared_server.url}/data"), []
        app.focus(0, 1)
        app.page.route("**/*overlay-editor*", lambda fetch: fetches.append(fetch))
        for key in [*"9017", "Backspace", "Enter", "ArrowDown", *"803", "Enter"]:
            app.page.keyboard.press(key)
        app.settle()
        [fetch] = fetches
        fetch.continue_()
        app.sees("Saved")
        for row, text in enumerate(["901", "12", "803"]):
            expect(app.cell(row, 1)).to_have_text(text)


def test_a_busy_page_takes_a_column_of_values_and_keeps_the_focus(app):
    sites = mill().sites
    quantities = {site.name: (1001 if site.role == "destination" else 5001) + site.Index for site in sites.itertuples()}
    first, *others, last = quantities.values()
    app.page.evaluate("window.delayed = delay => delay + 1000; null")
    app.page.keyboard.type(f"{first}\n\n")  # the focus is left behind on this cell while the next is open
    expect(app.cell(1, 1)).to_have_attribute("aria-selected", "true")
    for quantity in others:
        app.page.keyboard.type(f"{quantity}\n")
        app.page.evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    app.page.evaluate("delete window.delayed")
    expect(app.cell(len(sites) - 1, 1)).to_have_attribute("aria-selected", "true")
    app.page.keyboard.type(f"{last}\n")
    sees_plan_for(app, **quantities)
    app.go("Data")
    app.tab("Sites")
    totals = sites.assign(quantity=list(quantities.values())).groupby("role")["quantity"].sum()
    app.sees(f"Total supply: {totals['source']:,}", f"Total capacity: {totals['warehouse']:,}")
