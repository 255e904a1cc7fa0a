"""Colours that stay apart for colour-blind readers (after Okabe and Ito), in light and dark."""

COST, DETERIORATION = "#2b83ba", "#d55e00"
FRONTIER, BASELINE, CHOSEN = "#17918b", "#8c949c", "#e69f00"
ROLES = {"source": "#17918b", "warehouse": "#cc79a7", "destination": "#8c949c"}
SCENARIOS = (FRONTIER, "#cc79a7", "#e69f00", "#56b4e9", "#8f6bd1", "#a6761d")
SITE_SETS = (FRONTIER, "#cc79a7", "#56b4e9", "#a6761d", "#8f6bd1", "#6a9a1f")
FLOW = "rgba(140, 148, 156, 0.35)"
RISING_CELL, FALLING_CELL, ENTERING_CELL = (
    "rgba(23, 145, 139, 0.3)",
    "rgba(204, 121, 167, 0.35)",
    "rgba(230, 159, 0, 0.55)",
)
MARGIN_CELL = "rgba(140, 148, 156, 0.12)"


def of_site_set(number: int) -> str:
    return SITE_SETS[(number - 1) % len(SITE_SETS)]
