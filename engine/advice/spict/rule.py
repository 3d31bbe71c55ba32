"""The ICES fractile rule (ICES, 2025, section 5.3, equations 2 to 4)."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from engine.advice.spict.assessment import Assessment, Estimate
from engine.advice.spict.data import Data
from engine.advice.spict.settings import MAX_FORECAST_YEARS, SpictSettings
from engine.basics.parameters import SettingError
from engine.rules.ices import hockey_stick


@dataclass(frozen=True)
class Advice:
    """Each step of the rule. `catch` and `end_b_bmsy` are forecast at the target F."""

    b_bmsy: Estimate
    f_fmsy: Estimate
    biomass_used: float
    ramp: float
    target_f: float
    multiplier: float
    catch: Estimate | None
    end_b_bmsy: Estimate | None
    tonnes: float


def ramp(b_bmsy: float, settings: SpictSettings) -> float:
    """The share of Fmsy to aim at: all of it above Btrigger, and none below Blim."""
    foot = settings.ramp_foot_share
    trigger, closure = settings.btrigger_share - foot, max(settings.blim_share - foot, 0)
    return abs(float(hockey_stick(np.array(b_bmsy - foot), 1.0, trigger, closure)))


def apply_rule(level: Assessment, year: int, settings: SpictSettings) -> Advice:
    """`level` is the forecast in which F stays as it is."""
    start = int(level.data.point(year))
    b_bmsy, f_fmsy = level.path("b_bmsy")[start], level.path("f_fmsy")[start]
    fractile = settings.fractile if settings.cautious else 0.5
    biomass = float(b_bmsy.quantile(fractile))
    share = ramp(biomass, settings)
    multiplier = share / float(f_fmsy.quantile(1 - fractile))
    if multiplier == 0:
        return Advice(b_bmsy, f_fmsy, biomass, 0.0, 0.0, 0.0, None, None, 0.0)
    target_f = multiplier * float(level.path("f").value[start])
    managed = level.forecast(year, multiplier)
    catch, end = managed.catch(year), managed.path("b_bmsy")[-1]
    tonnes = float(catch.quantile(settings.fractile))
    return Advice(b_bmsy, f_fmsy, biomass, share, target_f, multiplier, catch, end, tonnes)


def after_advice(level: Assessment, year: int, advice: Advice) -> Assessment:
    """The forecast for the next year, once this one's advice has been caught."""
    data = level.data.with_catches({year: advice.tonnes})
    if advice.catch is None:
        return level.forecast(year + 1, data=data)
    # With F already set to take that catch, the catch says nothing new about the stock.
    multiplier, wanted = advice.multiplier, advice.tonnes
    managed = level.forecast(year, multiplier)
    for _ in range(4):
        multiplier *= wanted / float(managed.catch(year).value)
        managed = level.forecast(year, multiplier)
    return managed.forecast(year + 1, data=data)


def ices_year(data: Data) -> int:
    """ICES assesses in the year after the last catch, and advises for the year after that."""
    return max(data.first_free_year, int(data.catch.time[-1]) + 2)


def forecast_plan(data: Data, settings: SpictSettings) -> tuple[int, Data]:
    """The advice year, and the data with any assumed catches added as observations."""
    earliest, assumed = data.first_free_year, settings.intermediate_catch
    first_unknown = int(data.catch.time[-1]) + 1
    usual = ices_year(data) if settings.year_basis == "ices" else earliest
    year = settings.advice_year or max(usual, first_unknown + len(assumed))
    if not earliest <= year <= earliest + MAX_FORECAST_YEARS:
        raise SettingError(
            "advice_year",
            f"must lie between {earliest}, the first year after the data, "
            f"and {earliest + MAX_FORECAST_YEARS} (got {year}).",
        )
    if not assumed:
        return year, data
    years = range(first_unknown, year)
    if not len(years) or len(assumed) not in (1, len(years)):
        raise SettingError(
            "intermediate_catch",
            f"has {len(assumed)} value(s), but {len(years)} year(s) lie between the last catch "
            f"({first_unknown - 1}) and the advice year ({year}).",
        )
    return year, data.with_catches(dict(zip(years, cycle(assumed))))
