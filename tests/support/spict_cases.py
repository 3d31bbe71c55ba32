"""Assessments by the R package spict, and the settings that repeat them."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from engine.advice.advise import advice_sheet
from engine.advice.sheet import Sheet
from engine.readers.files import File


@dataclass(frozen=True)
class Case:
    """Files as they were saved, and the `--set` keys that repeat their assessment."""

    folder: str
    index: str
    catch: str | None = None
    settings: dict[str, str] = field(default_factory=dict)

    def advise(self, root: Path, **more: Any) -> Sheet:
        def read(name: str) -> File:
            return File(name, (root / self.folder / name).read_bytes())

        catch = read(self.catch) if self.catch else None
        return advice_sheet("spict", [read(self.index)], catch, None, self.settings | more)

    def expected(self, root: Path) -> Any:
        return json.loads((root / self.folder / "expected.json").read_text())


_RAYS = {"fix_n": "2", "prior_sdb": "0.15,0.5", "prior_alpha": "off", "prior_beta": "off"}
_BLONDE = {
    "index_column": "LPUE",
    "catch_column": "Landings",
    "index_timing": "0.5",
    "catch_sd_factor": "2000-2007:2",
    "prior_r": "0.22,0.5",
}
_CUCKOO = {
    "index_column": "Q1_B_kg,Q4_B_kg",
    "catch_column": "Total_landings",
    "first_year": "2001",
    "index_timing": "3/12,11/12",
    "catch_sd_factor": "2001-2008:3,2015-2022:3",
    "prior_r": "0.41,0.5",
}
CASES = {
    "albacore": Case("spict_pol_albacore", "data.csv"),
    "lobster": Case("spict_pol_lobster", "data.csv"),
    "blonde ray": Case("spict_rjh.27.9a_2024", "rjh.27.9a_input.csv", None, _RAYS | _BLONDE),
    "cuckoo ray": Case(
        "spict_rjn.27.9a_2024", "ARSA_indices.csv", "rjn.27.9a_landings.csv", _RAYS | _CUCKOO
    ),
}
