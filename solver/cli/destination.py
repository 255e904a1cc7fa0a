"""Where the result goes, and in what form."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from solver.errors import InputError

_FORMS = {".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".html": "html", ".htm": "html"}
_NEVER_TEXT = (".xls", ".xlsm", ".xlsb", ".ods", ".pdf", ".doc", ".docx", ".zip", ".freightfront")


def form_of(flags: argparse.Namespace) -> str:
    suffix = Path(flags.output or "").suffix.lower()
    if suffix in _NEVER_TEXT and not flags.format:
        raise InputError(f"{flags.output}: a {suffix} file cannot be written. Use .xlsx, .html, .csv, .json or .txt.")
    form = flags.format or _FORMS.get(suffix, "table")
    if form == "xlsx" and not flags.output:
        raise InputError("A workbook needs a file. Name one with -o plan.xlsx.")
    if form == "csv" and getattr(flags, "explain", False):
        raise InputError("--explain adds tables, and a CSV file holds one. Use --format table or json.")
    return form


def refuse_to_replace(file: str | None, inputs: Iterable[Path]) -> None:
    if file and Path(file).is_file() and any(path.exists() and path.samefile(file) for path in inputs):
        raise InputError(f"{file}: this is one of the input files, so it was left as it is. Give -o another name.")


def write(content: str | bytes, file: str | None, form: str) -> None:
    if file is None:
        print(content, end="", flush=True)
        return
    try:
        if isinstance(content, bytes):
            Path(file).write_bytes(content)
        else:
            Path(file).write_text(content, encoding="utf-8-sig" if form == "csv" else "utf-8")
    except OSError as error:
        raise InputError(f"{file}: cannot be written ({error.strerror})") from error
