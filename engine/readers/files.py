"""Gather the files to read: from paths, folders and zip archives, within the limits."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from engine.basics.errors import InputError
from engine.readers.cells import printable
from engine.readers.grids import BOUNDED_COMPRESSION, ZIP_SIGNATURE
from engine.readers.limits import MAX_FILES, MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES, megabytes

# What is picked up inside a folder or an archive. A file that is named is always read.
# Browsers use the pattern too. Of a Stock Synthesis run, only the report and the starter count.
DATA_NAME = (
    r"^([^.]*|.*\.(csv|tsv|txt|dat|prn|ind|idx|low|vpa|xlsx|xlsm|xls|rdata|rda|rds|rdat)"
    r"|(?!comp|forecast).*report.*\.sso|starter\.ss)(\.gz)?\s*$"
)
GZIP_SIGNATURE = b"\x1f\x8b"


@dataclass(frozen=True)
class File:
    """A name for messages, with `/` between folders, and the content. It is never a real path."""

    name: str
    content: bytes

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name)


def read_bytes(path: str | Path) -> bytes:
    """A local file's content, within the size limit."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_UPLOAD_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}.") from None
    if len(content) > MAX_UPLOAD_BYTES:
        raise InputError(f"{path} is over the limit of {megabytes(MAX_UPLOAD_BYTES)}.")
    return content


def local_files(paths: Iterable[str | Path]) -> list[File]:
    """Files, folders and archives on this computer. Only for local callers."""
    return unpacked(file for path in paths for file in _files_at(Path(path)))


def unpacked(files: Iterable[File]) -> list[File]:
    """The same files, with each zip archive replaced by the data files in it, and .gz undone."""
    found: list[File] = []
    room = MAX_UNPACKED_BYTES
    for file in files:
        for member in _members(file, room):
            found.append(_gunzipped(member, room))
            room -= len(found[-1].content)
            _check_totals(file.name, len(found), room)
    return found


def _gunzipped(file: File, room: int) -> File:
    """A damaged one stays as it is, and is reported like any other file that cannot be read."""
    if file.path.suffix.lower() != ".gz":
        return file
    if not file.content.startswith(GZIP_SIGNATURE):  # a browser may have unpacked it
        return File(file.name[:-3], file.content)
    try:
        return File(file.name[:-3], gzip.GzipFile(fileobj=io.BytesIO(file.content)).read(room + 1))
    except (OSError, EOFError, zlib.error):
        return file


def _check_totals(name: str, count: int, room: int) -> None:
    if count > MAX_FILES:
        raise InputError(f"{name}: there are more files than the limit of {MAX_FILES:,}.")
    if room < 0:
        raise InputError(
            f"{name}: the files unpack to more than the limit of {megabytes(MAX_UNPACKED_BYTES)}."
        )


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX")) and name not in (".", "..")


def _is_data(path: PurePosixPath) -> bool:
    return bool(re.match(DATA_NAME, path.name.lower())) and not any(map(_is_hidden, path.parts))


def _printable(name: str) -> str:
    return printable(name.replace("\\", "/"))[-300:]


def _files_at(path: Path) -> Iterator[File]:
    whole = Path(os.path.abspath(path))
    if not os.path.isdir(path):
        yield File(_printable(f"{whole.parent.name}/{whole.name}"), read_bytes(path))
        return
    for folder, subfolders, names in os.walk(whole):
        subfolders[:] = sorted(name for name in subfolders if not _is_hidden(name))
        for name in sorted(names):
            file = Path(folder, name)
            if _is_data(PurePosixPath(name)) and file.is_file():
                yield File(_printable(str(file.relative_to(whole.parent))), read_bytes(file))


def _members(file: File, room: int) -> Iterator[File]:
    is_workbook = file.path.suffix.lower() in (".xlsx", ".xlsm", ".ods")
    if is_workbook or not file.content.startswith((ZIP_SIGNATURE, b"PK\x05\x06")):
        yield File(_printable(file.name), file.content)
        return
    # Listing an archive costs memory for each entry, so count them first.
    _check_totals(file.name, file.content.count(b"PK\x01\x02") // 10, room)
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if "xl/workbook.xml" in archive.namelist():
                yield File(_printable(file.name), file.content)
                return
            parts = [
                part
                for part in archive.infolist()
                if not part.is_dir() and _is_data(PurePosixPath(_printable(part.filename)))
            ]
            _check_totals(file.name, len(parts), room - sum(part.file_size for part in parts))
            for part in sorted(parts, key=lambda part: part.filename):
                name = _printable(f"{file.path.with_suffix('')}/{part.filename}")
                if part.flag_bits & 1:
                    raise InputError(f"{file.name} is protected by a password. Unpack it first.")
                if part.compress_type not in BOUNDED_COMPRESSION:
                    raise InputError(f"{file.name} uses a rare compression. Unpack it first.")
                with archive.open(part) as packed:
                    yield File(name, packed.read(part.file_size))
    except InputError:
        raise
    except Exception:  # zipfile and zlib raise many kinds of error on a damaged archive
        raise InputError(f"{file.name} is a damaged zip archive.") from None
