"""What the check of a published study gives."""

from dataclasses import asdict, dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Finding:
    """One published result beside ours. `holds` is None where there is nothing to judge by."""

    finding: str
    published: float | str
    ours: float | str
    holds: bool | None = None


@dataclass(frozen=True)
class Reproduction:
    findings: list[Finding]
    # What a reader needs in order to weigh them: readings, approximations and misses.
    notes: list[str] = field(default_factory=list)
    # The published tables beside ours, cell by cell.
    details: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame([asdict(finding) for finding in self.findings], dtype=object)
