"""A study as one file, to open on another machine: a zip of its document and tables."""

import io
import zipfile

from solver.errors import InputError
from solver.files.formats.sources import ZIP_FAULTS, check_unpacked, unpacked_size
from solver.studies.document import StorageError, decode, encode
from solver.studies.study import Study

SUFFIX = ".freightfront"
_DOCUMENT = "study.json"


def write_study(study: Study) -> bytes:
    document, tables = encode(study)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(_DOCUMENT, document)
        for digest, packed in tables.items():
            archive.writestr(f"{digest}.parquet", packed)
    return buffer.getvalue()


def read_study(name: str, data: bytes) -> Study:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked(name, unpacked_size(archive))
            return decode(archive.read(_DOCUMENT), lambda digest: archive.read(f"{digest}.parquet"), name)
    except InputError:
        raise
    except (KeyError, *ZIP_FAULTS) as error:
        raise StorageError(f"{name} is damaged, or is not a Freightfront study. It was left untouched.") from error
