"""Where the dashboard and the samples are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# An editable install has no bundled copy here, so it always runs the checkout's files.
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent


def samples() -> dict[str, Path]:
    return {sites.parent.name: sites.parent for sites in sorted(ROOT.glob("sample_data/*/sites.csv"))}
