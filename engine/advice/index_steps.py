"""The steps of the calculation that read the index: its level, its trend and the safeguard."""

import math

import pandas as pd

from engine.advice.settings import RuleSettings
from engine.advice.sheet import Sheet
from engine.advice.years import years_text
from engine.basics.errors import InputError
from engine.rules import category_three_formulas as formulas

TREND, LEVEL, SAFEGUARD = "Stock biomass trend", "Biomass index", "Biomass safeguard"


def years_read(method: str, last: int, settings: RuleSettings) -> list[int] | None:
    """The years of index that the rule reads, or None for all."""
    fixed = settings.given & {"itrigger", "iloss", "iloss_year", "istat_years"}
    no_trigger = method == "chr-short-lived" and not settings.trigger_multiple
    open_rate = method == "chr" and not settings.given & {"harvest_rate", "harvest_rate_years"}
    if open_rate or not (fixed or no_trigger):
        return None
    named = (*settings.harvest_rate_years, *settings.istat_years, settings.iloss_year or last)
    return [*range(last - sum(window_sizes(method, settings)) + 1, last + 1), *named]


def window_sizes(method: str, settings: RuleSettings) -> tuple[int, int]:
    """The years in index A and in index B."""
    if method.startswith("chr"):
        return settings.recent_years or 1, 0
    recent, earlier = (1, 2) if method == "one-over-two" else (2, 3)
    return settings.recent_years or recent, settings.earlier_years or earlier


def trend(sheet: Sheet, index: pd.Series, recent: int, earlier: int) -> float:
    """r, over calendar years. A missing year drops out of its mean; the window stays put."""
    if len(index) < recent + earlier:
        raise InputError(
            f"Too few years: {sheet.method} needs {recent + earlier} years of index, but it covers "
            f"{len(index)} ({years_text(index.index)})."
        )
    index_a, index_b = formulas.index_means(index.to_numpy(), recent, earlier)
    _window(sheet, TREND, "a", index.iloc[-recent:], float(index_a))
    _window(sheet, TREND, "b", index.iloc[-recent - earlier : -recent], float(index_b))
    if index_b == 0:
        raise InputError(
            f"The index is zero in {years_text(sheet.values['index_b_years'])}, so it has no trend."
        )
    r = formulas.index_ratio(index.to_numpy(), recent, earlier)
    return float(sheet.add(TREND, "r", "r: index ratio (A/B)", r))


def level(sheet: Sheet, index: pd.Series, recent: int) -> float:
    """The index value that a harvest rate applies to."""
    if len(index) < recent:
        raise InputError(
            f"Too few years: recent_years is {recent}, but the index covers {len(index)}."
        )
    window = index.iloc[-recent:]
    return _window(sheet, LEVEL, "a", window, float(formulas.mean_of_known(window.to_numpy())))


def _window(sheet: Sheet, section: str, letter: str, window: pd.Series, mean: float) -> float:
    years, name = years_text(window.index), f"index {letter.upper()}"
    if math.isnan(mean):
        raise InputError(
            f"The index has no value in {years}, the years of {name}. To give advice from earlier "
            "years, set index_years."
        )
    missing = years_text(window.index[window.isna()])
    if missing:
        sheet.warn(f"The index has no value in {missing}, so {name} is the mean of what is left.")
    sheet.values[f"index_{letter}_years"] = window.index.tolist()
    note = f"No value in {missing}" if missing else ""
    return float(
        sheet.add(section, f"index_{letter}", f"Index {letter.upper()} ({years})", mean, note=note)
    )


def safeguard(
    sheet: Sheet, index: pd.Series, settings: RuleSettings, level: float | None = None
) -> float:
    """b, from the last index value or from the `level` that the rule already works on."""
    known = index.dropna()
    latest = float(known.iloc[-1]) if level is None else level
    years = [known.index[-1]] if level is None else sheet.values["index_a_years"]
    if level is None and known.index[-1] != index.index[-1]:
        sheet.warn(
            f"The last years disagree: the data run to {index.index[-1]} but the index ends in "
            f"{known.index[-1]}. The safeguard uses {known.index[-1]}."
        )
    sheet.add(SAFEGUARD, "latest_index", f"Last index value ({years_text(years)})", latest)
    itrigger, note = _trigger(sheet, known, settings)
    sheet.add(SAFEGUARD, "itrigger", "Index trigger value (Itrigger)", itrigger, note=note)

    # Itrigger / 1.4 is where the guideline's own trigger puts Iloss, its stand-in for Blim.
    floor = sheet.values.get("iloss", itrigger / formulas.TRIGGER_MULTIPLE)
    lowest = len(known) > 2 and latest <= known.min() < known.max()
    if (latest <= floor or lowest) and not settings.zero_catch:
        sheet.warn(
            f"The index ({latest:.3g}) is at its lowest or far below its trigger. This rule does "
            "not close a fishery: if the stock is judged to be below Blim, advise zero catch "
            "with zero_catch=true."
        )
    b = formulas.safeguard(latest, itrigger)
    return float(sheet.add(SAFEGUARD, "b", "b: index relative to trigger, at most 1", b))


def _trigger(sheet: Sheet, known: pd.Series, settings: RuleSettings) -> tuple[float, str]:
    if settings.itrigger is not None:
        return settings.itrigger, "As given"
    from_iloss = settings.given & {"iloss", "iloss_year", "trigger_multiple"}
    if sheet.method == "chr-short-lived" and not from_iloss:
        sheet.warn("No itrigger is given, so there is no biomass safeguard.")
        return 0.0, "None given"
    if sheet.method == "one-over-two" and settings.istat_years:
        if missing := years_text(set(settings.istat_years) - set(known.index)):
            sheet.warn(f"Istat leaves out {missing}, in which the index has no value.")
        known = known[known.index.isin(settings.istat_years)]
    if not settings.given & {"iloss", "iloss_year"}:
        if (known > 0).sum() < 2:
            raise InputError(
                "Too few years: a trigger cannot be taken from fewer than two index values above "
                "zero. Set itrigger."
            )
        if zeros := years_text(known.index[known == 0]):
            sheet.warn(
                f"The index is zero in {zeros}. Itrigger is taken from the other years, because a "
                "trigger of zero would switch the safeguard off."
            )
    if sheet.method == "one-over-two" and not from_iloss:
        istat = float(formulas.statistical_trigger(known.to_numpy()))
        years = sheet.values["istat_years"] = known.index[known > 0].tolist()
        return istat, f"Istat of {years_text(years)}: geometric mean × exp(−1.645 × SD of the log)"
    multiple = settings.trigger_multiple or formulas.TRIGGER_MULTIPLE
    sheet.values["trigger_multiple"] = multiple
    return multiple * _iloss(sheet, known, settings), f"{multiple:g} × Iloss"


def _iloss(sheet: Sheet, known: pd.Series, settings: RuleSettings) -> float:
    year = settings.iloss_year
    if settings.iloss is not None:
        iloss, note = settings.iloss, "As given"
    elif year is not None:
        iloss, note = known.get(year, 0.0), "From the year given"
        if iloss == 0:
            raise InputError(f"iloss_year: the index has no value above zero in {year}.")
    else:
        iloss, note = float(formulas.lowest_index(known.to_numpy())), "The lowest index value"
        year = int(known.index[known == iloss][0])
    sheet.values["iloss_year"] = year
    label = "Iloss" if year is None else f"Iloss ({year})"
    return float(sheet.add(SAFEGUARD, "iloss", label, iloss, note=note))
