"""A planner's work in progress: editable networks, scenarios, and where they are kept."""
