"""An import in progress. Its files and answers come with each request: the server keeps none."""

import base64
import binascii
from dataclasses import dataclass, field
from typing import Any

from engine.basics.errors import InputError
from engine.conditioning.choices import Unsettled
from engine.conditioning.importing import Imported, Options, condition, options_from
from engine.readers.assessment import role_named
from engine.readers.files import File, unpacked
from engine.readers.fishery import Fishery, read_fishery
from engine.readers.limits import MAX_FILES, MAX_UPLOAD_BYTES, megabytes
from engine.readers.recognising import is_model_file

Packed = list[list[str]]  # a name and base64 content for each file


@dataclass(frozen=True)
class Draft:
    """As far as the import got: what was read, and then the result or the problem."""

    settings: dict[str, Any]
    fishery: Fishery = field(default_factory=Fishery)
    imported: Imported | None = None
    problem: str = ""
    # The keys that would settle the problem, if any would.
    asked: tuple[str, ...] = ()


def packed(files: list[File]) -> Packed:
    return [[file.name, base64.b64encode(file.content).decode()] for file in files]


def files_in(upload: Packed) -> list[File]:
    try:
        if len(upload) > MAX_FILES:
            raise InputError(f"That is more files than the limit of {MAX_FILES:,}.")
        files = [File(str(name), base64.b64decode(content)) for name, content in upload]
    except InputError:
        raise
    except (binascii.Error, TypeError, ValueError):
        raise InputError("The upload did not arrive whole. Try it again.") from None
    if sum(len(file.content) for file in files) > MAX_UPLOAD_BYTES:
        raise InputError(f"Together the files are over the limit of {megabytes(MAX_UPLOAD_BYTES)}.")
    return files


def with_added(files: Packed, new: Packed) -> Packed:
    """A file replaces one of its name. Loose files that make a whole stock get their own folder."""
    loose = [name for name, _ in new if "/" not in name]
    roles = {named[0] for name in loose if (named := role_named(name.rpartition(".")[0]))}
    if files and ({"numbers", "f"} <= roles or any(map(is_model_file, loose))):
        folder = f"stock-{len({name.rpartition('/')[0] for name, _ in files}) + 1}"
        new = [[f"{folder}/{name}" if name in loose else name, data] for name, data in new]
    return [list(item) for item in {file[0]: file for file in files + new}.values()]


def drafted(upload: Packed, settings: dict[str, Any]) -> Draft:
    fishery = Fishery()
    try:
        fishery = read_fishery(unpacked(files_in(upload)), options_from(settings))
        # An added file can rename a stock, and so leave answers that have no stock.
        prefixes = tuple(f"stock.{name}." for name in fishery.stocks)
        settings = {
            key: value
            for key, value in settings.items()
            if key.startswith(prefixes) or not key.startswith("stock.")
        }
        return Draft(settings, fishery, condition(fishery, settings))
    except Unsettled as error:
        return Draft(settings, fishery, problem=str(error), asked=error.keys)
    except InputError as error:
        asked = tuple(key for key in Options.model_fields if f"{key}=" in str(error))
        return Draft(settings, fishery, problem=str(error), asked=asked)
