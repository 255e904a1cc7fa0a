"""Keeps the user's words as text in a chart."""

import html


def chart_text(text: str) -> str:
    """For Plotly, which reads HTML. Never put the result into a `hovertemplate`."""
    return html.escape(text, quote=False)
