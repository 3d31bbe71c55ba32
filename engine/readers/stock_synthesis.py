"""Stock Synthesis's Report.sso: sections under keywords, of which a few are needed.

Its fish are split by area and morph (sex, growth pattern and time of birth) and by season.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.basics.arrays import Floats, baranov_share, ratio
from engine.basics.errors import InputError
from engine.readers.assessment import Assessment, check_size
from engine.readers.limits import Budget
from engine.readers.merging import check_merged_size, merge_note, merged

Labels = dict[str, str]
# Version 3.24 has other words for some headings, and writes some in small letters.
_OLD_HEADINGS = {"Gender": "Sex", "Year": "Yr", "Season": "Seas"}
_OF_A_PART = ("Area", "Morph", "Bio_Pattern", "Sex", "Settlement")
_FEMALE = "1"
# Reported F may be a share of one of these, which have had two names each.
_F_DIVISORS = {"/(fmsy)": "MSY", "/(fbtgt)": "Btgt", "spr)": "SPR", "/(f_at_b": "Btgt"}
_LONGEST_LINE = 50_000


def is_report(content: bytes) -> bool:
    return (
        content.startswith((b"#V3.", b"SS-V3", b"\xef\xbb\xbf#V3."))
        or b"Stock_Synthesis" in content[:500]
    ) and b"DERIVED_QUANTITIES" in content


def read_report(content: bytes, source: str, budget: Budget) -> list[Assessment]:
    stock = Assessment("", source=source, kind="Stock Synthesis")
    with stock.being_read():
        _read(_Report(content, source, budget), stock)
    return [stock]


@dataclass(frozen=True)
class _Report:
    content: bytes
    source: str
    budget: Budget

    def setting(self, name: str) -> list[str]:
        """The words after `name:`, where it first starts a line."""
        found = re.search(rb"\n ?(?:%s):?[ \t]+([^\r\n]{1,500})" % name.encode(), self.content)
        return found[1].decode("latin-1").split() if found else []

    def lines(self, keyword: str) -> Iterator[list[str]]:
        """The words of each line of a section. The list of keywords at the top is no section."""
        start = re.search(rb"\n ?(?i:%s)(?![\w(])[^\n]*\n" % keyword.encode(), self.content)
        at = start.end() if start else len(self.content)
        while (end := self.content.find(b"\n", at, at + _LONGEST_LINE)) >= 0:
            words = self.content[at:end].decode("latin-1").split()
            self.budget.spend(self.source, cells=1 + len(words) // 20)  # they are not kept as text
            at = end + 1
            yield words

    def rows(self, keyword: str, *first_words: str) -> Iterator[tuple[Labels, Floats]]:
        """The labels and the values at age of each row, but for those of mid-season."""
        lines = self.lines(keyword)
        top = (words for _, words in zip(range(12), lines, strict=False))
        header = next((words for words in top if "0" in words[2:] and words[-1].isdigit()), None)
        if not header:
            return
        names = [name[0].upper() + name[1:] for name in header[: header.index("0")]]
        names = [_OLD_HEADINGS.get(name, name) for name in names]
        age_count = len(header) - len(names)
        check_size(self.source, 0, age_count)
        for words in lines:
            if len(words) <= age_count or not (first_words or words[0].isdigit()):
                return
            labels = dict(zip(names, words, strict=False))
            spare = labels.get("Beg/Mid") == "M" or labels.get("Type") in ("sel", "disc")
            if not spare and (not first_words or words[0] in first_words):
                self.budget.spend(self.source, cells=len(names))
                values = [np.nan if word == "_" else float(word) for word in words[-age_count:]]
                yield labels, np.array(values)


class _Layout:
    """The parts, seasons and assessed years, and the means to put a section's rows on them."""

    def __init__(self, report: _Report) -> None:
        rows = [
            (labels, values)
            for labels, values in report.rows("NUMBERS_AT_AGE")
            if labels["Era"] == "TIME"
        ]
        if not rows:
            raise _incomplete(report, "NUMBERS_AT_AGE")
        years = [int(labels["Yr"]) for labels, _ in rows]
        # A retrospective run goes on past its data.
        last = min([max(years), *map(int, report.setting("Retro_year")[:1])])
        self.years, self.ages = range(min(years), last + 1), range(len(rows[0][1]))
        self.parts = list({(r["Area"], r["Morph"]): r for r, _ in rows}.values())
        self.seasons = max(int(labels["Seas"]) for labels, _ in rows)
        check_size(report.source, len(self.years), len(self.ages))
        self.shape = (len(self.parts), self.seasons, len(self.years), len(self.ages))
        check_merged_size(report.source, *self.shape)
        self._matching: dict[tuple[str | None, ...], list[int]] = {}
        self._report = report
        self.numbers = self.spread(iter(rows))

    def count(self, label: str) -> int:
        return len({part[label] for part in self.parts})

    def place(self, labels: Labels) -> tuple[list[int], slice, slice] | None:
        """A row holds for every part, season and year that it does not name."""
        key = tuple(map(labels.get, _OF_A_PART))
        if key not in self._matching:
            self._report.budget.spend(self._report.source, cells=len(self.parts))
            self._matching[key] = [
                i
                for i, part in enumerate(self.parts)
                if all(labels.get(n, part[n]) == part[n] for n in _OF_A_PART if n in part)
            ]
        season, year = slice(None), slice(None)
        if "Seas" in labels:
            season = slice(int(labels["Seas"]) - 1, int(labels["Seas"]))
        if "Yr" in labels:
            if int(labels["Yr"]) not in self.years:
                return None
            at = self.years.index(int(labels["Yr"]))
            year = slice(at, at + 1)
        size = len(self._matching[key]) * len(range(self.seasons)[season]) * len(self.years[year])
        self._report.budget.spend(self._report.source, cells=size * len(self.ages) // 1000)
        return self._matching[key], season, year

    def spread(self, rows: Iterator[tuple[Labels, Floats]]) -> Floats:
        values = np.full(self.shape, np.nan)
        for labels, row in rows:
            if place := self.place(labels):
                values[place] = row
        return values


def _incomplete(report: _Report, keyword: str) -> InputError:
    return InputError(
        f"{report.source} has no {keyword}: it is cut short, or a brief report. Run Stock "
        "Synthesis with detailed output (1 in starter.ss)."
    )


def _read(report: _Report, stock: Assessment) -> None:
    layout = _Layout(report)
    durations = _durations(report, layout.seasons)[:, None, None]
    m = _natural_mortality(report, layout) * durations
    weight = _carried_on(layout.spread(report.rows(r"MEAN_BODY_WT\(begin\)")))
    selex = list(report.rows("AGE_SELEX", "Fecund", "bodywt"))
    spawning = _spawning_output(report, layout, selex)
    weight = np.where(weight > 0, weight, spawning)
    caught, catch_weight = _catch(report, layout, selex, weight)
    timing = np.full((1, 1, 1, 1), float((report.setting("Spawn_timing_in_season") or ["0"])[0]))
    parts = {
        "numbers": layout.numbers,
        "f": _f_that_takes(ratio(caught, layout.numbers), m),
        "m": m,
        "stock_weight": weight,
        "catch_weight": catch_weight,
        "maturity": ratio(spawning, weight),
        "f_before_spawning": timing,
        "m_before_spawning": timing,
    }
    kept = _summed(layout, (r for r in report.rows("DISCARD_AT_AGE") if r[0].get("Type") == "ret"))
    if kept.any() and not np.allclose(kept, caught, rtol=1e-4):
        parts["landed_share"] = np.clip(ratio(kept, caught, 1), 0, 1)
    arrays = merged(parts)
    dead, retained = _catch_totals(report, layout.years)
    _match_totals(arrays, dead, retained)
    stock.add_tables(layout.years, layout.ages, arrays)
    for role, unit in (("numbers", "thousands"), ("stock_weight", "kg"), ("catch_weight", "kg")):
        stock.tables[role] = replace(stock.tables[role], unit=unit)
    stock.merged = merge_note(
        sexes=layout.count("Sex"),
        areas=layout.count("Area"),
        growth_patterns=layout.count("Bio_Pattern"),
        seasons=layout.seasons,
    )
    if layout.count("Sex") > 1:
        stock.merged += " SSB is that of females alone, as in the report."
    if not 0.3 < parts["maturity"].max() < 2:
        stock.remarks.append(
            f"{stock.source} measures spawning output in a unit of its own, such as eggs. SSB, "
            "Blim and Btrigger are in that unit, though pages and tables say tonnes."
        )
    _add_results(report, layout.years, dead, stock)


def _durations(report: _Report, seasons: int) -> Floats:
    words = report.setting("Season_Durations|Seas_dur")[:seasons]
    if len(words) < seasons > 1:
        raise _incomplete(report, "Season_Durations")
    durations = np.array(words or ["1"], float)
    if not abs(durations.sum() - 1) < 0.02:
        raise InputError(
            f"{report.source} counts {12 * durations.sum():.3g} months as a year. Models whose "
            "years are seasons are not read: give yearly tables."
        )
    return np.asarray(durations / durations.sum())


def _carried_on(values: Floats) -> Floats:
    """Biology is printed only for the years in which it may change, and as zeros for others."""
    given = np.nan_to_num(values).any(axis=3)
    latest = np.maximum.accumulate(np.where(given, np.arange(given.shape[2]), -1), axis=2)
    years = np.where(latest < 0, given.argmax(axis=2)[..., None], latest)
    return np.take_along_axis(values, years[..., None], axis=2)


def _natural_mortality(report: _Report, layout: _Layout) -> Floats:
    """Per year. Versions differ in where they give it for each year."""
    rows = list(report.rows("Natural_Mortality"))
    own = layout.spread(iter(rows))
    unfished = layout.spread(report.rows("Z_AT_AGE_Annual_1"))
    # It is worked out from numbers a year apart, which fails at the plus group and for recruits.
    unfished[..., -2:] = np.nan
    if layout.seasons > 1 and (rows or not layout.numbers[:, 0, :, 0].any(axis=1).all()):
        unfished[..., 0] = np.nan
    m = layout.spread(report.rows("Report_Z_by_area_morph_platoon_1"))
    for other in (own, unfished) if rows and "Yr" in rows[0][0] else (unfished, own):
        m = np.where(m >= 0, m, other)
    for age in layout.ages[1:]:
        m[..., age] = np.where(m[..., age] >= 0, m[..., age], m[..., age - 1])
    m[..., 0] = np.where(m[..., 0] >= 0, m[..., 0], m[..., 1])
    if not (m >= 0).all():
        raise _incomplete(report, "Natural_Mortality")
    return m


def _spawning_output(
    report: _Report, layout: _Layout, selex: list[tuple[Labels, Floats]]
) -> Floats:
    """Of one fish: nothing for males, and nothing outside the spawning season."""
    rows = [(labels, row) for labels, row in selex if labels["Factor"] == "Fecund"]
    if not rows:
        raise _incomplete(report, "fecundity in AGE_SELEX")
    season = (report.setting("Spawn_seas") or [rows[0][0]["Seas"]])[0]
    output = _carried_on(layout.spread((labels | {"Seas": season}, row) for labels, row in rows))
    females = np.array([part["Sex"] == _FEMALE for part in layout.parts])
    return np.nan_to_num(output) * females[:, None, None, None]


def _summed(layout: _Layout, rows: Iterator[tuple[Labels, Floats]]) -> Floats:
    total = np.zeros(layout.shape)
    for labels, row in rows:
        if place := layout.place(labels):
            total[place] += row
    return total


def _catch(
    report: _Report, layout: _Layout, selex: list[tuple[Labels, Floats]], weight: Floats
) -> tuple[Floats, Floats]:
    """The dead catch of all fleets in numbers, and its mean weight."""
    rows = [row for row in report.rows("CATCH_AT_AGE") if row[0].get("Type", "dead") == "dead"]
    if not rows:
        raise _incomplete(report, "CATCH_AT_AGE")

    def key(labels: Labels) -> tuple[str, ...]:
        return tuple(labels[name] for name in ("Fleet", "Yr", "Seas", "Morph"))

    of_fleet = {key(labels): row for labels, row in selex if labels["Factor"] == "bodywt"}
    weighed = [(labels, row) for labels, row in rows if key(labels) in of_fleet]
    biomass = _summed(layout, ((labels, row * of_fleet[key(labels)]) for labels, row in weighed))
    numbers = _summed(layout, iter(weighed))
    return _summed(layout, iter(rows)), np.where(numbers > 0, ratio(biomass, numbers), weight)


def _f_that_takes(share: Floats, m: Floats) -> Floats:
    """From the catch, since not every version or method of the model prints F at age."""
    low, high = np.zeros_like(share), np.full_like(share, 20.0)
    for _ in range(45):
        middle = (low + high) / 2
        enough = baranov_share(middle, m) >= share
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return low


def _catch_totals(report: _Report, years: range) -> tuple[Floats, Floats]:
    """The dead and the retained catch of each year in tonnes, over areas, seasons and fleets."""
    lines = report.lines("TIME_SERIES")
    header = next((w for _, w in zip(range(5), lines, strict=False) if w[:1] == ["Area"]), [])
    totals: dict[tuple[str, int], float] = defaultdict(float)
    for words in lines:
        if len(words) < 4 or not words[0].isdigit():
            break
        for name, word in zip(header, words, strict=False):
            if name.startswith(("dead(B)", "retain(B)")) and words[2] == "TIME":
                totals[name[:4], int(words[1])] += float(word)
    dead, retained = (
        np.array([totals.get((name, year), np.nan) for year in years]) for name in ("dead", "reta")
    )
    return dead, retained


def _match_totals(arrays: dict[str, Floats], dead: Floats, retained: Floats) -> None:
    """The report gives the weight of the fish that gear meets, not of those killed or landed."""
    biomass = arrays["numbers"] * baranov_share(arrays["f"], arrays["m"]) * arrays["catch_weight"]
    factor = ratio(dead, biomass.sum(axis=1), 1)
    factor = np.where(abs(factor - 1) < 0.25, factor, 1)[:, None]
    arrays["catch_weight"] = arrays["catch_weight"] * factor
    if (share := arrays.get("landed_share")) is not None:
        discarded = (biomass * factor * (1 - share)).sum(axis=1)
        lighter = np.clip(np.nan_to_num(ratio(dead - retained, discarded, 1), nan=1), 0, 1)
        landed = 1 - (1 - share) * lighter[:, None]
        arrays["landings_weight"] = arrays["catch_weight"] * ratio(landed, share, 1)


def _add_results(report: _Report, years: range, catch: Floats, stock: Assessment) -> None:
    derived: dict[str, list[str]] = {}
    for words in report.lines("DERIVED_QUANTITIES"):
        if words[:1] in (["MGparm_By_Year_after_adjustments"], ["TIME_SERIES"]):
            break
        if words:
            derived.setdefault(
                re.sub(r"^SPB_", "SSB_", re.sub(r"^Fstd_", "annF_", words[0])), words
            )

    def value(label: str, column: int = 1) -> float:
        words = derived.get(label, [])[column:]
        return float(words[0]) if words and words[0] != "_" else np.nan

    def series(name: str, column: int = 1) -> Floats:
        return np.array([value(f"{name}_{year}", column) for year in years])

    basis = " ".join(report.setting("F_report_basis|F_std_basis")).lower()
    ages = re.search(r"ages[a-z_]*?(\d+)_(\d+)", basis)
    divisors = [value(f"annF_{name}") for mark, name in _F_DIVISORS.items() if mark in basis]
    scale = divisors[0] if divisors else 1.0 if "abs" in basis or "/" not in basis else np.nan
    comparable = ages and "unweighted" in basis and "log" not in basis
    stock.add_summary(
        years,
        follows_tables=False,
        ssb=series("SSB"),
        fbar=series("F") * scale if comparable else None,
        catch=catch,
        log_ssb_sd=ratio(series("SSB", 2), series("SSB")),
    )
    if ages:
        stock.stated["fbar_ages"] = (int(ages[1]), int(ages[2]))
    if not comparable:
        stock.remarks.append(
            f"The F in {stock.source} is not a plain mean over ages, so it and its reference "
            "points do not compare with Fbar here."
        )
    elif (fmsy := value("annF_MSY")) > 0:
        stock.remarks.append(
            f"{stock.source} gives an Fmsy of {fmsy:.3g} for a stock without bad years or "
            "assessment error. It is used only if you set it."
        )
