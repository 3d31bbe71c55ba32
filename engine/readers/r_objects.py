"""R's saved objects (.RData, .rds), parsed within bounds. Nothing in them is evaluated."""

import bz2
import gzip
import io
import lzma
import re
import struct
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectType
from rdata.parser._parser import parse_r_object_info
from rdata.parser._xdr import ParserXDR

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.readers.files import GZIP_SIGNATURE
from engine.readers.limits import MAX_UNPACKED_BYTES, Budget

_SEQUENCE_VALUES_PER_OBJECT = 20
# The codes of R's serialisation format.
_PAIR, _CALL, _TEXT, _CODE, _WEAK_REFERENCE, _RAW, _NIL = 2, 6, 9, 21, 23, 24, 254
_CALLS_WITH_ATTRIBUTES, _REPEAT, _FIRST_OF_REPEATS = (239, 240), 243, 244
_NAMED_ENVIRONMENTS, _MARKERS = (247, 248), (250, 252)
_HAS_ATTRIBUTES, _HAS_TAG = 0x200, 0x400
_TEXT_INFO = parse_r_object_info(_TEXT)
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

    def parse_int(self) -> int:
        return int(struct.unpack(">i", self.file.read(4))[0])

    def parse_R_object(self, reference_list: Any = None, *_: Any, **__: Any) -> RObject:
        """rdata's own, but for the kinds of object that it lacks or reads by deep recursion."""
        self._count(1)
        references = [] if reference_list is None else reference_list
        flags = self.parse_int()
        kind = flags & 0xFF
        if kind == _TEXT and not flags & _HAS_ATTRIBUTES:  # most objects are, so this saves time
            length = self.parse_int()
            return RObject(_TEXT_INFO, self.file.read(length) if length >= 0 else None, None)
        if kind == _PAIR:
            return self._pair_list(flags, references)
        if kind == _RAW:
            self.file.seek(max(self.parse_int(), 0), io.SEEK_CUR)
        elif kind in _NAMED_ENVIRONMENTS:
            self.parse_int()
            self._parse_vector_value(references)
        elif kind not in (_WEAK_REFERENCE, *_MARKERS):
            self.file.seek(-4, io.SEEK_CUR)
            return super().parse_R_object(references)
        nothing = RObject(parse_r_object_info(_NIL), None, None)
        if kind in (_WEAK_REFERENCE, *_NAMED_ENVIRONMENTS):
            references.append(nothing)
        if flags & _HAS_ATTRIBUTES:
            self.parse_R_object(references)
        return nothing

    def _pair_list(self, flags: int, references: Any) -> RObject:
        """In a loop, since a workspace may hold more objects than Python has frames."""
        info, items = parse_r_object_info(flags), []
        while flags & 0xFF == _PAIR:
            if flags & _HAS_ATTRIBUTES:
                self.parse_R_object(references)
            tag = self.parse_R_object(references) if flags & _HAS_TAG else None
            items.append((tag, self.parse_R_object(references)))
            flags = self.parse_int()
        self.file.seek(-4, io.SEEK_CUR)
        node = self.parse_R_object(references)
        for tag, item in reversed(items):
            node = RObject(info, (item, node), None, tag)
        return node

    def _parse_bytecode(self, reference_list: Any, _: Any = None) -> Any:
        """Step over compiled code. rdata loses its place where a function lies within another."""
        self._count(self.parse_int())  # the number of parts that the code repeats
        self._skip_code(reference_list)

    def _skip_code(self, references: Any) -> None:
        self.parse_R_object(references)
        pending = self.parse_int()  # constants, and then the two halves of each call among them
        while pending > 0:
            self._count(1)
            pending, kind = pending - 1, self.parse_int()
            if kind == _FIRST_OF_REPEATS:
                _, kind = self.parse_int(), self.parse_int()
            if kind == _CODE:
                self._skip_code(references)
            elif kind == _REPEAT:
                self.parse_int()
            else:
                if kind in _CALLS_WITH_ATTRIBUTES:
                    self.parse_R_object(references)
                self.parse_R_object(references)  # a constant, or the tag of a call
                pending += 2 * (kind in (_PAIR, _CALL, *_CALLS_WITH_ATTRIBUTES))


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
    if content.startswith(GZIP_SIGNATURE):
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


def fields(node: RObject | None) -> dict[str, RObject]:
    """The items of a list or an environment by name. Those that are NULL are left out."""
    if node is None:
        return {}
    node = node.referenced_object or node
    if node.info.type is RObjectType.ENV:
        chains = [node.value.frame, *(chain for _, chain in members(node.value.hash_table))]
        return {name: item for chain in chains for name, item in pairs(chain).items()}
    found = reversed(members(node))  # of two with one name, R takes the first
    return {name: item for name, item in found if item.info.type is not RObjectType.NILVALUE}


def classes(node: RObject) -> list[str]:
    return strings(pairs(node.attributes).get("class"))


def names_of(node: RObject) -> list[str]:
    return strings(pairs(node.attributes).get("names"))


def dimnames(node: RObject) -> list[list[str]]:
    labels = pairs(node.attributes).get("dimnames")
    return [strings(axis) for _, axis in members(labels)] if labels else []


def is_numeric(node: RObject) -> bool:
    return node.info.type in (RObjectType.REAL, RObjectType.INT, RObjectType.LGL)


def array(node: RObject) -> Floats:
    """A vector, matrix or array of numbers, with NaN for NA."""
    if not is_numeric(node):
        raise TypeError(node.info.type)
    with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
        values = np.asarray(np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan) + 0.0)
    shape = pairs(node.attributes).get("dim")
    return values.reshape([int(size) for size in shape.value], order="F") if shape else values


def _text(node: RObject) -> str:
    try:
        return str((node.value or b"").decode())
    except UnicodeDecodeError:
        return str(node.value.decode("latin-1"))
