from tests.browser.server import Server
from tests.steps import LARGER_W4, enlarge_w4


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
