"""R's saved objects (.RData, .rds), parsed within bounds. Nothing in them is evaluated."""

import bz2
import gzip
import io
import lzma
import re
import warnings
from collections.abc import Callable
from typing import Any

from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectType
from rdata.parser._xdr import ParserXDR

from engine.basics.errors import InputError
from engine.readers.limits import MAX_UNPACKED_BYTES, Budget

_SEQUENCE_VALUES_PER_OBJECT = 20
warnings.filterwarnings("ignore", module="rdata")  # about parts of objects that are not used here


class _BoundedParser(ParserXDR):
    """A few bytes can ask for a huge object, so everything that is built is counted."""

    def __init__(self, data: bytes, file_name: str, budget: Budget) -> None:
        self.file_name, self.budget = file_name, budget
        compact = {name: self._counted(name, build) for name, build in DEFAULT_ALTREP_MAP.items()}
        super().__init__(memoryview(data), expand_altrep=True, altrep_constructor_dict=compact)

    def _count(self, objects: int) -> None:
        self.budget.spend(self.file_name, r_objects=max(objects, 0))

    def _counted(self, name: bytes, build: Callable[[RObject], Any]) -> Callable[[RObject], Any]:
        def counted(state: RObject) -> Any:
            if name.startswith(b"compact"):
                self._count(int(state.value[0]) // _SEQUENCE_VALUES_PER_OBJECT)
            elif name == b"deferred_string":
                self._count(len(state.value[0].value))
            return build(state)

        return counted

    def parse_R_object(self, *arguments: Any, **named: Any) -> RObject:
        self._count(1)
        return super().parse_R_object(*arguments, **named)

    def _parse_bytecode(self, references: Any, repeats: Any = None) -> Any:
        if repeats is None:  # the next number is the length of a list that is made at once
            self._count(self.parse_int())
            self.file.seek(-4, io.SEEK_CUR)
        return super()._parse_bytecode(references, repeats)


def parse_r(content: bytes, file_name: str, budget: Budget) -> RObject:
    """The saved object: for .RData, a pair list of the objects by name."""
    try:
        data = _unpacked(content, file_name, budget)
        start = re.match(rb"(RDX[23]\n)?X\n", data)
        if not start:
            raise InputError(
                f"{file_name} is not in R's usual format. Write it with save() or saveRDS(), "
                "without ascii = TRUE."
            )
        data = data[start.end() :]
        return _BoundedParser(data, file_name, budget).parse_all().object
    except InputError:
        raise
    except Exception:  # rdata and the unpackers let out many kinds of error
        raise InputError(
            f"{file_name} is damaged, or holds R objects that cannot be read here. "
            "Save the stock alone, with saveRDS(stock, 'stock.rds')."
        ) from None


def _unpacked(content: bytes, file_name: str, budget: Budget) -> bytes:
    most = MAX_UNPACKED_BYTES + 1
    if content.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(most)
    elif content.startswith(b"BZh"):
        content = bz2.BZ2File(io.BytesIO(content)).read(most)
    elif content.startswith(b"\xfd7zXZ"):
        content = lzma.LZMADecompressor(memlimit=2 * most).decompress(content, most)
    budget.spend(file_name, unpacked=len(content))
    return content


def pairs(node: RObject | None) -> dict[str, RObject]:
    """A pair list by name. Attributes, and so the slots of an S4 object, are pair lists."""
    found = {}
    while node is not None and node.info.type is RObjectType.LIST:
        if node.tag is not None:
            found[_text((node.tag.referenced_object or node.tag).value)] = node.value[0]
        node = node.value[1]
    return found


def strings(node: RObject | None) -> list[str]:
    if node is None or node.info.type is not RObjectType.STR:
        return []
    return [_text(item) for item in node.value]


def members(node: RObject) -> list[tuple[str, RObject]]:
    """The items of a list or a workspace, with their names where they have any."""
    if node.info.type is not RObjectType.VEC:
        return list(pairs(node).items())
    names = strings(pairs(node.attributes).get("names"))
    return list(zip(names or [""] * len(node.value), node.value, strict=False))


def _text(node: RObject) -> str:
    try:
        return str((node.value or b"").decode())
    except UnicodeDecodeError:
        return str(node.value.decode("latin-1"))
