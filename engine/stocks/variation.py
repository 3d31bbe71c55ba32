"""What is uncertain about an age-structured stock, besides its recruitment."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from engine.basics.limits import MAX_AGES, MAX_YEARS
from engine.basics.parameters import Amount, OneOrMany, Settings, parameter

BIOLOGY = ("m", "maturity", "stock_weight", "catch_weight", "landings_weight")
FISHERY = ("selectivity", "landed_share")
Spread = Annotated[float, Field(ge=0, le=3)]
Table = tuple[tuple[Amount, ...], ...]


def _by_year(label: str) -> Any:
    meaning = "A row for each year. Only its departure from the mean of the rows is used."
    return parameter((), f"{label} by year", meaning, max_length=MAX_YEARS)


class RecentYears(Settings):
    """The years that futures draw from. An empty table does not vary."""

    m: Table = _by_year("Natural mortality")
    maturity: Table = _by_year("Maturity")
    stock_weight: Table = _by_year("Weight in the stock")
    catch_weight: Table = _by_year("Weight in the catch")
    landings_weight: Table = _by_year("Weight in the landings")
    selectivity: Table = _by_year("Selectivity")
    landed_share: Table = _by_year("Share landed")

    @model_validator(mode="after")
    def _drawn_together(self) -> Self:
        for names in (BIOLOGY, FISHERY):
            if len({len(getattr(self, name)) for name in names} - {0}) > 1:
                raise ValueError(f"{', '.join(names)} must cover the same years.")
        return self

    def count(self, names: tuple[str, ...]) -> int:
        return max(len(getattr(self, name)) for name in names)


class Variation(Settings):
    """The defaults leave the stock exactly as its other settings describe it."""

    draw_biology: bool = parameter(
        True,
        "Weights, maturity and M vary",
        "Each simulated year takes them from one recent year. Otherwise they stay at their means.",
    )
    draw_selectivity: bool = parameter(
        True,
        "Selectivity varies",
        "Each simulated year fishes the ages as one recent year did. Otherwise the mean is used.",
    )
    process_error: float = parameter(
        0.0,
        "Chance in survival",
        "How far the survivors of each age stray from what F and M leave: the SD of the logarithm.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0, 0.3),
    )
    start_error: float = parameter(
        0.0,
        "Doubt about the starting stock",
        "How far the first numbers at age may be from the estimate: the SD of their logarithm.",
        unit="share",
        ge=0,
        le=3,
        step=0.01,
        slider=(0, 0.5),
    )
    process_pattern: Annotated[tuple[Spread, ...], OneOrMany] = parameter(
        (1.0,), "Chance in survival by age", "Scales it for the fish that reach each age."
    )
    start_covariance: tuple[tuple[float, ...], ...] = parameter(
        (),
        "Pattern of doubt about the start",
        "The covariance of log numbers at age, over the square of the doubt about the starting "
        "stock. Default: all ages are wrong by the same factor.",
        max_length=MAX_AGES,
    )
    recent: RecentYears = RecentYears()

    def check_ages(self, ages: int) -> None:
        tables = dict(self.recent) | {"start_covariance": self.start_covariance}
        for name, table in tables.items():
            if any(len(row) != ages for row in table):
                raise ValueError(f"each row of the variation's {name} needs {ages} values.")
        if len(self.start_covariance) not in (0, ages):
            raise ValueError(f"variation.start_covariance needs {ages} rows.")
        if len(self.process_pattern) not in (1, ages):
            raise ValueError(f"variation.process_pattern needs one value, or {ages}.")

    @property
    def biology_years(self) -> int:
        """How many years there are to draw from."""
        return self.recent.count(BIOLOGY) * self.draw_biology

    @property
    def selectivity_years(self) -> int:
        return self.recent.count(FISHERY) * self.draw_selectivity
