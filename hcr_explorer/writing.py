"""Saving a user's file: never over an input or a file of another kind, and whole or not at all."""

import io
import os
import secrets
import shutil
import tomllib
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from engine.basics.errors import InputError
from engine.readers.files import read_bytes


@dataclass(frozen=True)
class Kind:
    """A kind of output, and how to tell an earlier one from a file that the user made."""

    label: str
    recognises: Callable[[bytes], bool]


def _is_scenario(content: bytes) -> bool:
    table = tomllib.loads(content.decode("utf-8-sig"))
    stocks = table["stock"].values()
    return bool(stocks) and all(isinstance(stock, dict) for stock in stocks)


def _is_report(content: bytes) -> bool:
    return content[:15].lower() == b"<!doctype html>" and b"HCR Explorer" in content


def _is_report_workbook(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("xl/workbook.xml") as part:
        sheets = part.read(100_000)
    return b'name="Comparison"' in sheets and b'name="About"' in sheets


SCENARIO = Kind("a scenario", _is_scenario)
REPORT = Kind("a report", _is_report)
REPORT_WORKBOOK = Kind("a report's workbook", _is_report_workbook)


def check_target(path: str | Path, kind: Kind, inputs: Iterable[object] = ()) -> None:
    """Call it before any long work. Of `inputs`, only the paths count."""
    with writing(path):
        target = Path(path)
        if target.is_dir():
            raise InputError(f"Cannot write '{path}': it is a folder.")
        if not target.parent.is_dir():
            raise InputError(f"Cannot write '{path}': its folder does not exist.")
        if not target.is_file():
            return
        for source in inputs:
            if (
                isinstance(source, str | Path)
                and os.path.isfile(source)
                and target.samefile(source)
            ):
                raise InputError(f"'{path}' is one of the inputs. Choose another name.")
        if target.stat().st_size and not _is_of_kind(read_bytes(target), kind):
            raise InputError(
                f"'{path}' exists and is not {kind.label}, so it may hold your work. "
                "Choose another name."
            )


def write_whole(files: Mapping[Path, bytes]) -> None:
    """Each is written beside its target, and none is moved into place until all are written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            with writing(path):
                if path.exists() and not path.is_file():
                    path.write_bytes(content)  # a pipe or a device
                else:
                    drafts[path] = path.resolve().with_name(f".{secrets.token_hex(8)}.part")
                    _write_draft(drafts[path], path, content)
        for path, draft in drafts.items():
            with writing(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _write_draft(draft: Path, target: Path, content: bytes) -> None:
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        target.open("ab").close()  # a read-only file stays as it is
        shutil.copymode(target, draft)


def _is_of_kind(content: bytes, kind: Kind) -> bool:
    try:
        return kind.recognises(content)
    except Exception:  # whatever a parser makes of a foreign file
        return False


@contextmanager
def writing(path: str | Path) -> Iterator[Path]:
    """Turn a failure to write at this path into a message that names it."""
    try:
        yield Path(path)
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror}.") from None
