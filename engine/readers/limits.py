"""Size limits on what is read. They sit well above real use and bound time and memory."""

from dataclasses import dataclass

from engine.basics.errors import InputError

MAX_UPLOAD_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_FILES = 2_000
# A cell costs about 100 bytes while it is read.
MAX_TABLE_CELLS = 2_000_000
MAX_COLUMNS = 5_000
MAX_SHEETS = 200
# An FLStock has about 1,500, and each costs about 400 bytes.
MAX_R_OBJECTS = 500_000
# In one table, over all its sexes, areas and seasons. Merging costs about 300 bytes for each.
MAX_MERGED_VALUES = 1_000_000


def megabytes(size: int) -> str:
    return f"{size / 1e6:g} MB"


class OverLimit(InputError):
    """It stops a whole import, even if it comes from a file that would not have been used."""


@dataclass
class Budget:
    """What the files of one import have cost so far. The limits hold for all of them together."""

    cells: int = 0
    unpacked: int = 0
    r_objects: int = 0

    def spend(self, name: str, cells: int = 0, unpacked: int = 0, r_objects: int = 0) -> None:
        self.cells += cells
        self.unpacked += unpacked
        self.r_objects += r_objects
        if self.cells > MAX_TABLE_CELLS:
            raise OverLimit(f"{name} takes the files over the limit of {MAX_TABLE_CELLS:,} cells.")
        if self.unpacked > MAX_UNPACKED_BYTES:
            limit = megabytes(MAX_UNPACKED_BYTES)
            raise OverLimit(f"{name} unpacks to more than the limit of {limit} for all the files.")
        if self.r_objects > MAX_R_OBJECTS:
            raise OverLimit(
                f"{name} takes the files over the limit of {MAX_R_OBJECTS:,} R objects. "
                "Save the stock alone, with saveRDS(stock, 'stock.rds')."
            )
