"""Files that are imported again: mended, after a reload, or a month later."""

import pytest

from tests.files.forms import xlsx
from tests.pages.screen import Screen

ROUTES = "from,to,km,supply,demand\nLeeds,Bath,4,9,{}"


@pytest.fixture
def upload(app, tmp_path):
    def upload_files(files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        app.go("Import")
        app.upload(*(tmp_path / name for name in files))

    return upload_files


def orders(*months):
    demand = "".join(f"\nBath,{month},{place}" for place, month in enumerate(months, 1))
    return {"lanes.csv": "from,to,cost\nLeeds,Bath,4", "orders.csv": f"customer,month,demand{demand}"}


def test_a_month_is_asked_for_again_once_the_file_has_gained_one(app, upload):
    upload(orders("Jan", "Feb"))
    app.press("Only Feb")
    app.press("Open as a new study")
    upload(orders("Jan", "Feb"))
    app.sees("only month Feb")
    upload(orders("Jan", "Feb", "Mar"))
    app.sees("Only Mar")


def test_a_remembered_sheet_does_not_refuse_a_workbook_without_it(app, upload):
    model = "from,to,cost,supply,demand\nLeeds,Bath,4,9,{}\nLeeds,Hull,2,9,1"
    upload({"may.xlsx": xlsx({"Base": model.format(4), "Dear": model.format(5)})})
    app.press("Only Dear")
    app.press("Open as a new study")
    upload({"june.xlsx": xlsx({"June": model.format(6)})})
    app.sees("Understood 3 sites and 2 lanes")


def test_answers_given_for_a_scenario_are_remembered(app, upload):
    upload({"km.csv": ROUTES.format(7)})
    app.fill("Cost per distance", 100)
    app.press("as a scenario")
    upload({"km.csv": ROUTES.format(8)})
    app.sees("Understood 2 sites and 1 lane")


def test_a_mended_file_takes_the_place_of_the_faulty_one_and_keeps_the_answers(app, upload):
    upload({"km.csv": "from,to,km\nLeeds,Bath,4", "orders.csv": "customer,demand\nBath,-"})
    app.fill("Cost per distance", 100)
    app.sees("Nothing was imported")
    app.go("Data")
    upload({"orders.csv": "customer,demand\nBath,7"})
    app.sees("From before: km.csv.", "Understood 2 sites and 1 lane")


def test_a_reload_keeps_the_import_and_its_answers_until_it_is_opened(app, upload):
    upload({"km.csv": ROUTES.format(7)})
    app.fill("Cost per distance", 100)
    (reloaded := Screen(**(address := app.address))).go("Import")
    reloaded.sees("From before: km.csv.", "Understood 2 sites and 1 lane")
    reloaded.press("Open as a new study")
    (later := Screen(**address)).go("Import")
    later.sees("A template to fill in")


def test_a_scenario_in_other_units_is_warned_of(app, upload):
    upload({"uk.csv": "from,to,Cost (£/t),Bruising risk,supply,demand\nLeeds,Bath,4,1,9,7"})
    app.does_not_see("unconverted")
    app.press("Open as a new study")
    upload({"us.csv": "from,to,Cost ($/t),CO2,supply,demand\nLeeds,Bath,4,1,9,7"})
    app.sees("unconverted, but it has CO2 in place of Bruising risk and $ in place of £.")
