"""Warnings on a finished calculation: what the guideline cautions against, and idle settings."""

from collections.abc import Iterator

import pandas as pd

from engine.advice import length_steps
from engine.advice.series import StockData
from engine.advice.settings import LENGTH_KEYS, METHOD_KEYS, DataSettings, RuleSettings
from engine.advice.sheet import Sheet
from engine.advice.years import years_text
from engine.basics.errors import listed

# Advice this far from the catches counts as substantially different (section 6.8).
FAR = 0.2
_SET_ONCE = (
    "The guideline sets it when the rule is first applied, and then keeps it (section 6.11)."
)
_ABOUT_FILES = {
    "year_column": "no file has such a column",
    "index_series": "no index file holds several series in one column",
    "index_combine": "there is only one index",
    "catch_unit": "no column in use leaves its unit open",
    "catch_column": "this calculation reads no catches",
    "advice_column": "this calculation reads no past advice",
    "advice_landings_column": "this calculation reads no advised landings",
    "discards_column": "this calculation reads no discards",
    "length_column": "no such column of lengths is read",
    "numbers_column": "no single column of numbers is read",
}


def reference_catch(sheet: Sheet, data: StockData, settings: RuleSettings) -> Iterator[str]:
    """Section 6.8: the rfb and rb rules are meant to adjust what is really caught."""
    values, past = sheet.values, data.glance("advice_column")
    if sheet.method not in ("rfb", "rb"):
        return
    if settings.previous_advice is None and "previous_advice_year" not in values:
        if not past.empty and past.iloc[-1] > 0:
            yield (
                "The rule adjusts recent catches, although there is past advice. That is right "
                "only the first time it is applied, or after zero advice (section 6.8)."
            )
        return
    last = int(data.index.index[-1])
    catch = data.glance("catch_column").reindex(range(last - 2, last + 1)).dropna()
    if len(catch) < 2 or not catch.mean() or not values["previous_advice"]:
        return
    advised = past.reindex(catch.index).fillna(values["previous_advice"])
    if (advised > (1 + FAR) * catch).all() or (advised < (1 - FAR) * catch).all():
        yield (
            f"In {years_text(catch.index)} the advice was {advised.mean() / catch.mean():.2g} "
            f"times the catch ({catch.mean():.0f} t on average). If the rule is being applied for "
            "the first time, start from the catches with reference_catch=mean-catch (section 6.8)."
        )


def moving_references(sheet: Sheet, data: StockData, settings: RuleSettings) -> Iterator[str]:
    """Section 6.11: a reference value that follows the data follows a falling stock down."""
    values, past = sheet.values, data.glance("advice_column")
    if sheet.method not in ("rfb", "rb", "chr") or (past.empty and not settings.previous_advice):
        return
    # The last year of the data behind the advice that is now in force.
    before = int(data.index.index[-1]) - len(values["advice_years"])
    first_advice = before + 1 if past.empty else min(before + 1, int(past.index[0]))
    year = values.get("iloss_year")
    if year is not None and year >= first_advice and settings.iloss_year is None:
        yield (
            f"Iloss comes from {year}, within the years of past advice, so the trigger may have "
            f"fallen with the stock. {_SET_ONCE} To do so, set iloss_year."
        )
    newer = [year for year in values.get("harvest_rate_years", ()) if year > before]
    if newer and not settings.harvest_rate_years:
        yield (
            f"The target harvest rate includes {years_text(newer)}, which the last advice cannot "
            f"have used. {_SET_ONCE} To do so, set harvest_rate_years."
        )
    follows = not settings.given & {"lc", "lc_years"} and settings.lc_method != "by-year"
    if follows and (lengths := sheet.details.get("lengths")) and lengths["years"][0] <= before:
        counts = pd.DataFrame(lengths["numbers"], lengths["years"], lengths["classes"]).T
        earlier = length_steps.first_capture(counts.loc[:, :before], settings)
        if earlier != values["lc"]:
            yield (
                f"Lc is {values['lc']:g}, but the lengths up to {before} gave {earlier:g}. "
                f"{_SET_ONCE} To do so, set lc or lc_years."
            )


def idle_file_settings(data: StockData, settings: DataSettings) -> dict[str, str]:
    """Why each given setting about the files has had no effect."""
    return {
        key: reason
        for key, reason in _ABOUT_FILES.items()
        if getattr(settings, key) and key not in data.read
    }


def idle_settings(sheet: Sheet, data: StockData, settings: RuleSettings) -> Iterator[str]:
    given, keys = settings.given, METHOD_KEYS[sheet.method]
    if unused := sorted(given - set(keys)):
        yield f"{sheet.method} does not use {', '.join(unused)}."
    values, has_lengths = sheet.values, "lengths" in sheet.details
    from_lengths = "lc_method lc_years length_bin include_lc length_year"
    both_given = {"mean_length", "reference_length"} <= given
    reasons = idle_file_settings(data, settings)
    for applies, names, reason in (
        (settings.reference_catch == "advice", "reference_years", "past advice is adjusted"),
        (
            settings.reference_catch == "last-catch" and len(settings.reference_years) > 1,
            "reference_catch",
            "reference_years gives the years",
        ),
        (not settings.stability_clause, "max_increase max_decrease", "the clause is switched off"),
        (not settings.discard_survival, "previous_landings", "no discards survive"),
        ("previous_advice" not in values, "previous_landings", "there is no previous advice"),
        ("reference_length" in given, "linf m_over_k k_over_m f_over_m", "L(F=M) is given"),
        (both_given, f"lc {from_lengths}", "both lengths are given"),
        ("lc" in given, "lc_method lc_years", "Lc is given"),
        (settings.lc_method == "by-year", "lc_years", "each year has its own Lc"),
        ("mean_length" in given, "include_lc", "the mean length is given"),
        (
            "mean_length" in given and settings.lc_method != "by-year",
            "length_year",
            "the mean length is given",
        ),
        (
            sheet.method == "chr" and "length_year" not in data.read,
            "length_year",
            "the chr rule reads the lengths of every year",
        ),
        (not has_lengths, from_lengths, "there is no length file"),
        (not has_lengths and sheet.method == "chr", LENGTH_KEYS, "the target needs no lengths"),
        ("harvest_rate_basis" not in data.read, "harvest_rate_basis", "the units leave no doubt"),
    ):
        if applies:
            reasons |= dict.fromkeys(names.split(), reason)
    yield from without_effect({k: v for k, v in reasons.items() if k in given and k in keys})


def without_effect(reasons: dict[str, str]) -> Iterator[str]:
    for reason in dict.fromkeys(reasons.values()):
        keys = [key for key in reasons if reasons[key] == reason]
        yield f"{listed(keys)} {'is' if len(keys) == 1 else 'are'} unused, because {reason}."
