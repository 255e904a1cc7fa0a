"""Steps that many tests of the dashboard take, with a browser or without."""

import io

import pandas as pd

LARGER_W4 = "Plan 2 of 5: cost 101,741, deterioration 20,106."


def enlarge_w4(app, capacity=5000):
    app.tab("Quantities")
    app.edit(7, 1, capacity)


def downloaded_totals(app):
    data = app.download("Download plan as CSV")
    assert data.startswith(b"\xef\xbb\xbf")
    return pd.read_csv(io.BytesIO(data))[["cost", "deterioration"]].sum().tolist()
