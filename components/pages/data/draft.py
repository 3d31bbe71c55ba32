"""An import in progress. Its files and answers come with each request: the server keeps none."""

import base64
import binascii
from dataclasses import dataclass, field
from typing import Any

from engine.basics.errors import InputError
from engine.conditioning.choices import Unsettled
from engine.conditioning.choosing import chosen_stocks
from engine.conditioning.importing import Imported, Options, condition, options_from, read_files
from engine.readers.assessment import role_named
from engine.readers.columns import Question
from engine.readers.files import File, unpacked
from engine.readers.fishery import Fishery
from engine.readers.limits import MAX_FILES, MAX_UPLOAD_BYTES, megabytes
from engine.readers.recognising import is_model_file

Packed = list[list[str]]  # a name and base64 content for each file
STOCKS = "stocks"
# More stocks than this in models' files, without fleets, are a collection to pick from.
_MOST_UNASKED = 5


@dataclass(frozen=True)
class Draft:
    """As far as the import got: what was read, and then the result or the problem."""

    settings: dict[str, Any]
    fishery: Fishery = field(default_factory=Fishery)
    names: list[str] = field(default_factory=list)  # of the stocks taken, as the files have them
    imported: Imported | None = None
    problem: str = ""
    # The keys that would settle the problem, if any would.
    asked: tuple[str, ...] = ()
    question: Question | None = None  # a choice of stocks or files that would settle it

    def unaccepted(self, accepted: list[str]) -> list[str]:
        """Large gaps between the import and the files' own totals, which bar the way on."""
        gaps = self.imported.disagreements if self.imported else []
        return gaps if set(gaps) - set(accepted) else []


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
    fishery, names = Fishery(), list[str]()
    try:
        fishery = read_files(unpacked(files_in(upload)), settings)
        wanted = options_from(settings).stocks
        in_files = sum(bool(stock.source) for stock in fishery.stocks.values())
        if in_files > _MOST_UNASKED and not wanted and not fishery.catch:
            raise Question(f"The files hold {len(fishery.stocks)} stocks.", STOCKS, [])
        names = chosen_stocks(fishery, wanted)
        # An added file can rename a stock, and so leave answers that have no stock.
        prefixes = tuple(f"stock.{name}." for name in names)
        settings = {
            key: value
            for key, value in settings.items()
            if key.startswith(prefixes) or not key.startswith("stock.")
        }
        imported = condition(fishery, settings)
        return Draft(settings, fishery, imported.names_in_files, imported)
    except Question as question:
        return Draft(settings, fishery, problem=question.doubt, question=question)
    except Unsettled as error:
        return Draft(settings, fishery, names, problem=str(error), asked=error.keys)
    except InputError as error:
        asked = tuple(key for key in Options.model_fields if f"{key}=" in str(error))
        return Draft(settings, fishery, names, problem=str(error), asked=asked)
