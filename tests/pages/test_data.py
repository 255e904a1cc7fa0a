from tests.files.forms import MATRICES, PAIRED, xlsx


def test_a_new_network_from_nothing(app):
    app.go("Data")
    app.press("Start")
    app.sees("D1, demand: still to fill in")
    app.edit(0, 1, 10, 20, 30, grid=2)
    app.sees("Total demand: 60")
    app.edit(0, 0, "S2", grid=0)
    app.sees('There is already a site called "S2"')
    app.edit(0, 0, "Farm", grid=0)
    app.fill("New destination", "Spare")
    app.sees("Spare, demand")
    app.press("Undo")
    app.does_not_see("Spare, demand")
    app.tab("Lane matrices")
    app.paste(0, 1, "1\t2\n5\t5")
    app.paste(0, 1, "3\t1\n5\t5", grid=1)
    app.sees('The matrix "Warehouses to destinations" is still empty')
    app.does_not_see("Demand cannot be met")
    app.press("Fill it in")
    assert app.cell(0, 0) == "W1"
    for grid in (0, 1):
        app.paste(0, 1, "1\t1\t1\n1\t1\t1", grid=grid)
    app.tab("Names and units")
    app.fill("Name of the second", "CO2")
    app.fill("Unit of its total, such as kg", "kg")
    app.go("Trade-offs")
    app.sees("Plan 1 of 2: cost 120, CO2 240 kg.", "Farm")


def test_answers_are_remembered_for_next_months_files(app, tmp_path):
    def upload(month, demand):
        files = {
            f"routes {month}.csv": "Werk,Kunde,km\nLeeds,Bath,4\nLeeds,Hull,6\nYork,Bath,5\nYork,Hull,3",
            f"plants {month}.csv": "Werk,supply\nLeeds,5\nYork,9",
            f"orders {month}.csv": f"Kunde,product,demand\nBath,Rye,{demand}\nHull,Rye,4\nBath,Oats,1\nHull,Oats,1",
        }
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        app.go("Import")
        app.upload(*(tmp_path / name for name in files))

    upload("May", 7)
    app.fill("Cost per distance", 100)
    app.press("Only Rye")
    app.sees("Understood 4 sites and 4 lanes")
    app.press("Open as a new study")
    app.sees("4,200")
    upload("June", 9)
    app.sees("Understood 4 sites and 4 lanes", "only product Rye")
    app.press("as a scenario")
    app.sees("Save the current", "routes June")


def test_a_workbook_is_previewed_corrected_and_opened(app, tmp_path):
    (path := tmp_path / "Alps.xlsx").write_bytes(
        xlsx({f"Sheet{n}": text for n, text in enumerate(MATRICES.values(), 1)})
    )
    app.go("Import")
    app.fill("Or paste", PAIRED)
    app.sees("Understood 6 sites and 7 lanes")
    app.fill("Or paste", "")
    app.sees("A template to fill in")
    app.upload(path)
    app.sees("could be the costs", "Mill company")
    for table in (3, 4):
        app.press(f"Table {table} is the second criterion")
    app.sees("Understood 6 sites and 7 lanes")
    app.press("Open as a new study")
    app.fill("Plan number", 1)
    app.sees("Alps", "Plan 1 of 5: cost 7,250, deterioration 8,250.")


def test_an_import_and_its_answers_wait_while_another_page_is_visited(app, tmp_path):
    (path := tmp_path / "km.csv").write_text("from,to,km,supply,demand\nLeeds,Bath,4,9,7")
    app.go("Import")
    app.upload(path)
    app.fill("Cost per distance", 100)
    app.go("Data")
    app.go("Import")
    app.sees("From before: km.csv.", "Understood 2 sites and 1 lane")
    app.press("Discard")
    app.sees("A template to fill in")
