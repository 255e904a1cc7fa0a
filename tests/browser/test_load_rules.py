def test_a_plan_is_improved_stopped_and_shown_by_truck_and_territory(visit, shared_server):
    app = visit(f"{shared_server.url}/?sample=chilled_foods")
    app.sees("Still searching")
    app.press("Improve this plan")
    app.sees("Improving this plan")
    app.main.get_by_role("button", name="Stop").click()  # Streamlit has one of its own, above the page
    app.sees("Keep searching", "alone, this plan is within")
    app.show("Trucks")
    app.sees("The emptiest come first.")
    app.show("Map")
    app.sees("Colour the territories", "Warrington DC")
