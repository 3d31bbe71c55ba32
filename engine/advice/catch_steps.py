"""The steps of the calculation that read catches: reference catch, discards and harvest rate."""

import math

import pandas as pd

from engine.advice import length_steps
from engine.advice.series import StockData
from engine.advice.settings import RuleSettings
from engine.advice.sheet import Sheet
from engine.advice.yearly import Yearly
from engine.advice.years import years_text
from engine.basics.errors import InputError
from engine.readers.columns import TONNES, Question
from engine.rules import category_three_formulas as formulas

REFERENCE, RATE = "Reference catch", "Target harvest rate"


def discard_rate(data: StockData, settings: RuleSettings) -> float | None:
    if years := settings.discard_rate_years:
        catch = _in_years(data.catch(), years, "discard_rate_years", "catch")
        rates = _in_years(data.discards(), years, "discard_rate_years", "discards") / catch
        if bad := years_text(rates.index[~(rates < 1)]):
            raise InputError(f"discard_rate_years: discards are not less than the catch in {bad}.")
        return float(rates.mean())
    if settings.discard_survival and settings.discard_rate is None:
        raise InputError("discard_survival needs a discard_rate, or discard_rate_years.")
    return settings.discard_rate


def _in_years(series: Yearly | None, years: tuple[int, ...], key: str, what: str) -> pd.Series:
    if series is None:
        raise InputError(f"{key} needs a catch file (--catch) with a column of {what}.")
    chosen = series.over(years).reindex(years)
    if missing := list(chosen.index[chosen.isna()]):
        problem = f"{key}: there is no value of {what} for {years_text(missing)}."
        raise InputError(" ".join([problem, *series.cautions_about(missing)]))
    return chosen


def reference_catch(
    sheet: Sheet, data: StockData, settings: RuleSettings, advice_year: int
) -> float | None:
    """The catch that the rule adjusts. A harvest rate rule can do without one."""
    source = settings.reference_catch
    if settings.reference_years and source == "automatic":
        source = "mean-catch"
    optional = sheet.method.startswith("chr") and source == "automatic"
    if settings.previous_advice is not None:
        value, label = settings.previous_advice, "Previous catch advice"
    elif source in ("automatic", "advice") and (advice := data.advice()) is not None:
        year = _year_of_advice(sheet, advice.years, settings, advice_year)
        value, label = advice.over([year])[year], f"Previous catch advice ({year})"
        sheet.values["previous_advice_year"] = year
    elif optional:
        return None
    elif source != "advice" and (catch := data.catch()) is not None:
        recent = _recent_catches(sheet, catch, settings, int(data.index.index[-1]))
        years = years_text(recent.index)
        value, label = recent.mean(), f"{'Mean catch' if len(recent) > 1 else 'Catch'} ({years})"
        if source == "automatic":
            sheet.warn(
                f"No previous advice is given, so the rule adjusts the mean catch of {years}. "
                "That is right only the first time the rule is applied."
            )
    else:
        raise InputError(
            "The rule needs a reference catch. Set previous_advice, or give a catch file (--catch) "
            "with past advice (advice_column) or catches (catch_column)."
        )
    if value == 0 and not settings.zero_catch:
        sheet.warn(
            "The previous advice is zero, and the rule cannot raise it. If the index has clearly "
            "risen, above all past its trigger, or if this is the rule's first use and catches go "
            "on, start from recent catches with reference_catch=mean-catch."
        )
    return float(sheet.add(REFERENCE, "previous_advice", f"A: {label}", value, "t"))


def _year_of_advice(
    sheet: Sheet, years: list[int], settings: RuleSettings, advice_year: int
) -> int:
    last, wanted = years[-1], advice_year - 1
    earlier = [year for year in years if year <= wanted]
    problem = (
        f"The last years disagree: advice for {advice_year} adjusts that for {wanted}, "
        f"but past advice covers {years_text(years[-5:])}."
    )
    # A file may already list the two years of advice that are being worked out again.
    stale_index = last > wanted + 2 and not settings.given & {"advice_year", "index_years"}
    if not earlier or earlier[-1] < wanted - 1 or stale_index:
        raise InputError(f"{problem} Update the older series, or set previous_advice.")
    if earlier[-1] != wanted or (last != wanted and settings.advice_year is None):
        sheet.warn(f"{problem} The advice for {earlier[-1]} is used; advice_year changes that.")
    return earlier[-1]


def _recent_catches(
    sheet: Sheet, catch: Yearly, settings: RuleSettings, data_year: int
) -> pd.Series:
    if settings.reference_years:
        return _in_years(catch, settings.reference_years, "reference_years", "catch")
    if not catch.years:
        raise InputError(f"There is no catch up to {data_year}. Set previous_advice.")
    last = catch.years[-1]
    problem = f"The last years disagree: the index ends in {data_year}, the catches in {last}."
    if abs(last - data_year) > 1:
        raise InputError(f"{problem} Update the older series, or choose reference_years.")
    in_year = sheet.method == "one-over-two"
    if last != data_year and not (in_year and last < data_year):
        sheet.warn(problem)
    count = 1 if settings.reference_catch == "last-catch" else 2 if in_year else 3
    years = tuple(range(last - count + 1, last + 1))
    if missing := set(years) - set(catch.years):
        problem = (
            f"Too few years: the reference catch is the mean of {years_text(years)}, but there is "
            f"no catch for {years_text(missing)}. Choose reference_years, or set previous_advice."
        )
        raise InputError(" ".join([problem, *catch.cautions_about(missing)]))
    return catch.over(years)


def dead_part(
    sheet: Sheet, data: StockData, settings: RuleSettings, previous: float, rate: float
) -> float:
    """The previous advice less the discards in it that survive."""
    landings = settings.previous_landings
    if landings is None and (year := sheet.values.get("previous_advice_year")) is not None:
        advised = data.advised_landings()
        landings = None if advised is None else advised.over([year]).dropna().get(year)
    if landings is None:
        landings, note = previous * (1 - rate), "Its discards are taken from the discard rate"
    elif landings > previous:
        raise InputError(
            f"The previous advised landings ({landings:g} t) exceed that advice ({previous:g} t)."
        )
    else:
        note = f"Of which {landings:g} t landings"
    dead = previous - settings.discard_survival * (previous - landings)
    return float(sheet.add(REFERENCE, "previous_dead_advice", "Its dead part", dead, "t", note))


def harvest_rate(sheet: Sheet, data: StockData, settings: RuleSettings) -> float:
    """The target: as given, or the mean of catch / index over the chosen years."""
    if settings.harvest_rate is not None:
        target, note = _given_rate(data, settings, settings.harvest_rate)
    elif sheet.method == "chr-short-lived" and not settings.harvest_rate_years:
        raise InputError(
            "harvest_rate is needed. For a short-lived stock it comes from simulation; without "
            "one, use one-over-two."
        )
    else:
        target, note = _rate_from_history(sheet, data, settings)
    if settings.harvest_rate_multiplier != 1:
        note = f"{settings.harvest_rate_multiplier:g} × {note[0].lower()}{note[1:]}"
    target *= settings.harvest_rate_multiplier
    return float(sheet.add(RATE, "harvest_rate", "HR: MSY proxy harvest rate", target, note=note))


def _given_rate(data: StockData, settings: RuleSettings, rate: float) -> tuple[float, str]:
    """A share of an index in kilotonnes would give advice in kilotonnes."""
    unit = data.index_units[0]
    if TONNES.get(unit, 1) == 1:
        return rate, "As given"
    if settings.harvest_rate_basis is None:
        raise Question(
            f"The index is in {unit}, so the harvest rate could mean two things.",
            "harvest_rate_basis",
            ("share-of-biomass", "tonnes-per-unit"),
            table=data.index_columns[0].table,
        )
    data.read["harvest_rate_basis"] = []
    if settings.harvest_rate_basis == "tonnes-per-unit":
        return rate, f"As given, in tonnes per {unit}"
    return rate * TONNES[unit], f"A share of {rate:g}, in tonnes per {unit}"


def _rate_from_history(sheet: Sheet, data: StockData, settings: RuleSettings) -> tuple[float, str]:
    caught, index = data.catch(), data.index
    if caught is None:
        raise InputError("The chr rule needs a catch file (--catch), or a harvest_rate.")
    wanted = settings.harvest_rate_years or _lightly_fished_years(sheet, data, settings)
    caught.over(wanted)
    catch = caught.values
    if settings.discard_survival:
        discards = data.discards()
        if discards is None:
            raise InputError("discard_survival needs the discards of each year (discards_column).")
        discards.over(wanted)
        catch = catch - settings.discard_survival * discards.values
    catch = catch.reindex(index.index)
    if bad := years_text(set(catch.index[catch < 0]) & set(wanted)):
        raise InputError(f"Discards are larger than the catch in {bad}.")
    rates = (catch[catch >= 0] / index[index > 0]).dropna()
    target = float(
        formulas.target_harvest_rate(catch.to_numpy(), index.to_numpy(), index.index.isin(wanted))
    )
    if math.isnan(target):
        raise InputError(
            f"None of the harvest rate years ({years_text(wanted)}) has both a catch and an index."
        )
    if missing := years_text(set(wanted) - set(rates.index)):
        sheet.warn(f"The target harvest rate leaves out {missing}: catch or index is missing.")
    used = [year for year in wanted if year in rates.index]
    sheet.values["harvest_rate_years"] = used
    sheet.details["harvest_rates"] = {"years": rates.index.tolist(), "values": rates.tolist()}
    dead = "dead " if settings.discard_survival else ""
    return target, f"Mean of {dead}catch / index in {years_text(used)}"


def _lightly_fished_years(sheet: Sheet, data: StockData, settings: RuleSettings) -> tuple[int, ...]:
    counts = data.length_counts()
    if counts is None:
        raise InputError(
            "The chr rule needs length frequencies (--lengths) to find the years of its target. "
            "Or set harvest_rate_years, or harvest_rate."
        )
    by_year = length_steps.indicators(sheet, counts, settings)
    if settings.lc is not None or settings.lc_method != "by-year":
        length_steps.add_first_capture(sheet, RATE, counts, settings, by_year["lc"].iloc[-1])
        length_steps.add_reference(sheet, RATE, settings, by_year["reference_length"].iloc[-1])
    if not (by_year["f"] >= 1).any():
        raise InputError(
            f"Mean length is below L(F=M) in every year (f is at most {by_year['f'].max():.3f}), "
            "so no year can set the target. Set harvest_rate_years, or harvest_rate."
        )
    return tuple(by_year.index[by_year["f"] >= 1].tolist())
