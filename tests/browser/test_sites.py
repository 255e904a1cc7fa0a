from playwright.sync_api import expect

from solver import solve
from solver.files.writing import network_zip
from tests.benchmarks.generator import generate
from tests.browser.server import Server


def test_a_long_search_can_be_stopped_and_taken_up_again(visit, home, tmp_path):
    solve(generate(2, 2, 2, optional=True), "sweep")  # compiles for the server too
    (path := tmp_path / "large.zip").write_bytes(network_zip(generate(10, 70, 300, optional=True)))
    with Server(home, path) as server:
        app = visit(server.url)
        expect(app.main).to_contain_text("Still searching the sites")
        app.main.get_by_role("button", name="Stop").click()
        app.sees("is unfinished", "on both criteria at once", "so far: cost")
        app.click_point(1)
        app.sees("Plan 1 of")
        app.page.get_by_role("button", name="Keep searching").click()
        expect(app.main).to_contain_text("Still searching the sites")
        expect(app.main).to_contain_text("Plan 1 of")
