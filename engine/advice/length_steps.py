"""The steps of the calculation that read length frequencies: Lc, mean length and L(F=M)."""

import numpy as np
import pandas as pd

from engine.advice.settings import RuleSettings
from engine.advice.sheet import Sheet
from engine.advice.years import years_text
from engine.basics.errors import InputError
from engine.rules import category_three_formulas as formulas

PRESSURE = "Fishing pressure proxy"
LC_YEARS = 5


def regrouped(counts: pd.DataFrame, width: float | None) -> pd.DataFrame:
    """Counts [length, year] in wider classes, each named for its lower end."""
    if width is None:
        return counts
    # Rounding first keeps 0.3 / 0.1 from falling into the class below.
    lower = np.floor(np.round(counts.index.to_numpy() / width, 9)) * width
    if lower[0] == lower[-1]:
        raise InputError(f"length_bin: a width of {width:g} puts every fish in one class.")
    return counts.groupby(np.round(lower, 9)).sum()


def indicators(sheet: Sheet, counts: pd.DataFrame, settings: RuleSettings) -> pd.DataFrame:
    """`lc`, `mean_length`, `reference_length` and `f` for each year of the counts."""
    counts = regrouped(counts, settings.length_bin)
    lengths, numbers = counts.index.to_numpy(float), counts.to_numpy(float)
    lc = first_capture(counts, settings)
    by_year = pd.DataFrame({"lc": lc}, index=counts.columns)
    by_year["mean_length"] = formulas.mean_length(
        lengths, numbers, by_year["lc"].to_numpy(), settings.include_lc
    )
    if not (by_year["mean_length"] > 0).any():
        raise InputError(f"No fish are longer than Lc. The longest class is {lengths.max():g}.")
    _check_units(sheet, settings, float(by_year["mean_length"].mean()))
    by_year["reference_length"] = _reference(settings, by_year["lc"].to_numpy())
    by_year["f"] = by_year["mean_length"] / by_year["reference_length"]
    sheet.details["lengths"] = {
        "classes": lengths.tolist(),
        "years": counts.columns.tolist(),
        "numbers": numbers.T.tolist(),
        **{name: [None if np.isnan(v) else v for v in by_year[name]] for name in by_year},
    }
    return by_year


def years_behind_f(settings: RuleSettings, years: list[int]) -> list[int]:
    """Of a length file's years, those that the rfb rule reads."""
    pooled = settings.lc is None and settings.lc_method != "by-year"
    behind_lc = settings.lc_years or years[-LC_YEARS:]
    return [settings.length_year or years[-1], *(behind_lc if pooled else ())]


def _lc_years(counts: pd.DataFrame, settings: RuleSettings) -> list[int]:
    years = list(settings.lc_years or counts.columns[-LC_YEARS:])
    if missing := set(years) - set(counts.columns):
        raise InputError(f"lc_years: there are no lengths for {years_text(missing)}.")
    return years


def first_capture(counts: pd.DataFrame, settings: RuleSettings) -> float | np.ndarray:
    lengths = counts.index.to_numpy(float)
    if settings.lc is not None:
        return settings.lc
    if settings.lc_method == "by-year":
        return formulas.first_capture_length(lengths, counts.to_numpy())
    numbers = counts[_lc_years(counts, settings)].to_numpy()
    if settings.lc_method == "pooled":
        numbers = numbers.sum(axis=1)
    return float(formulas.first_capture_length(lengths, numbers).mean())


def _m_over_k(settings: RuleSettings) -> float:
    return formulas.m_over_k_of(settings.m_over_k, settings.k_over_m)


def _reference(settings: RuleSettings, lc: float | np.ndarray | None) -> float | np.ndarray:
    if settings.reference_length is not None:
        return settings.reference_length
    if settings.linf is None:
        raise InputError("linf is needed, in the unit of the lengths. Or set reference_length.")
    if lc is None:
        raise InputError("lc is needed when there is no length file. Or set reference_length.")
    if np.max(lc) >= settings.linf:
        raise InputError(f"linf ({settings.linf:g}) must be above Lc ({np.max(lc):g}).")
    return formulas.reference_length(lc, settings.linf, _m_over_k(settings), settings.f_over_m)


def _check_units(sheet: Sheet, settings: RuleSettings, mean: float) -> None:
    """Centimetres beside millimetres would give an f that looks like an answer."""
    for key, low, high in (("linf", 0.8, 7), ("reference_length", 0.25, 4), ("lc", 0.2, np.inf)):
        value = getattr(settings, key)
        if value is not None and not low < value / mean < high:
            raise InputError(
                f"{key} is {value:g} but the mean length in the catch is {mean:.3g}. "
                "Give both in the same unit (cm or mm)."
            )
    if settings.linf is not None and not 1 < settings.linf / mean < 4:
        sheet.warn(f"linf ({settings.linf:g}) looks unlikely beside a mean length of {mean:.3g}.")


def fishing_proxy(
    sheet: Sheet, counts: pd.DataFrame | None, settings: RuleSettings, data_year: int
) -> float:
    """f = mean length / L(F=M)."""
    if counts is not None:
        by_year = indicators(sheet, counts, settings)
        year = _length_year(sheet, by_year, settings, data_year)
        lc, mean, reference = by_year.loc[year, ["lc", "mean_length", "reference_length"]]
        sheet.values["length_year"] = year
    elif settings.mean_length is None:
        raise InputError(
            "The rfb rule needs length frequencies (--lengths), or mean_length. "
            "Without length data, use the rb rule."
        )
    else:
        lc, reference = settings.lc, _reference(settings, settings.lc)
    if settings.mean_length is not None:
        _check_units(sheet, settings, settings.mean_length)
        mean, label, note = settings.mean_length, "Mean catch length", "As given"
    else:
        label = f"Mean catch length ({year})"
        note = "From Lc upwards" if settings.include_lc else "Above Lc"
    add_first_capture(sheet, PRESSURE, counts, settings, lc)
    sheet.add(PRESSURE, "mean_length", label, mean, "length", note)
    add_reference(sheet, PRESSURE, settings, reference)
    label = "f: mean length relative to the MSY proxy length"
    return float(sheet.add(PRESSURE, "f", label, mean / reference))


def _length_year(
    sheet: Sheet, by_year: pd.DataFrame, settings: RuleSettings, data_year: int
) -> int:
    year = settings.length_year
    if year is None:
        year = int(by_year.index[-1])
        problem = f"The last years disagree: the index ends in {data_year}, the lengths in {year}."
        if abs(year - data_year) > 1:
            raise InputError(f"{problem} Update the older series, or choose a length_year.")
        if year != data_year:
            sheet.warn(f"{problem} Mean length is that of {year}.")
    if year not in by_year["mean_length"].dropna().index:
        raise InputError(f"length_year: there are no fish longer than Lc in {year}.")
    return year


def add_first_capture(
    sheet: Sheet,
    section: str,
    counts: pd.DataFrame | None,
    settings: RuleSettings,
    lc: float | None,
) -> None:
    if lc is None:
        return
    if counts is None or settings.lc is not None:
        note = "As given"
    elif settings.lc_method == "by-year":
        note = "From that year's lengths"
    else:
        how = "Pooled over" if settings.lc_method == "pooled" else "Mean of the yearly Lc in"
        note = f"{how} {years_text(_lc_years(counts, settings))}"
    sheet.add(section, "lc", "Length at first capture (Lc)", lc, "length", note)


def add_reference(sheet: Sheet, section: str, settings: RuleSettings, reference: object) -> None:
    note = "As given"
    if settings.reference_length is None:
        share = float(formulas.reference_length(1, 0, _m_over_k(settings), settings.f_over_m))
        note = f"{share:.3g} × Lc + {1 - share:.3g} × L∞ ({settings.linf:g})"
    sheet.add(section, "reference_length", "MSY proxy length, L(F=M)", reference, "length", note)
