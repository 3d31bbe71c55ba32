"""Catches, discards and past advice from one table, in tonnes a year."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.advice.headings import (
    CAUGHT,
    WEIGHED,
    Kind,
    kind_of,
    kinds_of,
    names_the_whole,
    of_kind,
)
from engine.advice.settings import DataSettings
from engine.advice.yearly import Entry, Warn, Yearly, duplicate, entries_of, one_each
from engine.advice.years import years_text
from engine.basics.errors import InputError
from engine.readers.cells import shown
from engine.readers.columns import (
    FISH,
    TONNES,
    UNCLEAR,
    Question,
    bare_name,
    column_unit,
    columns_named,
    counts_rows,
    headings,
    matching,
    named_columns,
    not_found,
    one_of,
    unit_in,
    which_column,
    words_in,
)
from engine.readers.tables import Table

_SEASON = one_of("quarter", "qtr", "q", "season", "month", "semester", "half", "trimestre")
_QUARTERS = re.compile(r"(?:catch(?:es)?|landings)?(?:q|quarter)([1-4])(?:catch(?:es)?|landings)?")
_WHAT = {
    "catch_column": "catch",
    "advice_column": "past advice",
    "advice_landings_column": "advised landings",
    "discards_column": "discards",
}
_KIND = {
    "advice_column": Kind.ADVICE,
    "advice_landings_column": Kind.ADVISED_LANDINGS,
    "discards_column": Kind.DISCARDS,
}


class CatchFile:
    """`alone` says that the table was given for its catches, and is not also the index's."""

    def __init__(
        self, table: Table, year: int, alone: bool, settings: DataSettings, warn: Warn
    ) -> None:
        self.table, self._year, self._alone = table, year, alone
        self._settings, self._warn = settings, warn
        self._kinds = kinds_of(table, year)
        self.used_catch_unit = False

    def columns(self, key: str) -> list[int]:
        """Those that this setting names, or else those that surely hold its series."""
        if named := getattr(self._settings, key):
            return named_columns(self.table, named, key)
        if key == "catch_column":
            found = self._guessed_catch()
            self._name_the_unknown(found)
            return found
        found = of_kind(self._kinds, _KIND[key])
        plain = [c for c in found if bare_name(self.table.header[c]) in ("advice", "discards")]
        if len(found := plain or found) > 1:
            raise which_column(self.table, _WHAT[key], key, found)
        if not found and key == "advice_column":
            return self._advice_of_another_kind()
        return found

    def _advice_of_another_kind(self) -> list[int]:
        """To pass it over would restart the rule from the catches."""
        words = {column: words_in(self.table.header[column]) for column in self._kinds}
        if near := [c for c, name in words.items() if re.match(r"(?!.*year).*advi", name)]:
            advice = "It must be advice on the whole catch. Or set previous_advice."
            raise which_column(self.table, "past advice", "advice_column", near, advice)
        return columns_named(self.table, matching("(catch)?advice(catch)?"))[:1]

    def _name_the_unknown(self, catch: list[int]) -> None:
        """A heading in another language may stand for a part of the catch, or for the advice."""
        table, named = self.table, self._settings.model_dump(include=set(_KIND)).values()
        known = [*catch, *columns_named(table, _SEASON)]
        known += [c for text in named if text for c in named_columns(table, text, "A setting")]
        unknown = [c for c in of_kind(self._kinds, Kind.UNKNOWN) if not counts_rows(table, c)]
        if self._alone and catch and (unused := [c for c in unknown if c not in known]):
            self._warn(
                f"{table.source}: {headings(table, unused)} is not used. If it is past advice or "
                "more catch, name it in advice_column or catch_column."
            )

    def _guessed_catch(self) -> list[int]:
        table, kinds = self.table, self._kinds
        caught = of_kind(kinds, *CAUGHT)
        catch, landings = (
            [column for column in of_kind(kinds, kind) if names_the_whole(table, column)]
            for kind in (Kind.CATCH, Kind.LANDINGS)
        )
        if len(catch) == 1 and not of_kind(kinds, Kind.TOTAL):
            parts = of_kind(kinds, Kind.PART)
            if parts and not of_kind(kinds, Kind.LANDINGS):
                self._warn(
                    f"{headings(table, catch)} is taken to include {headings(table, parts)}. If it "
                    "does not, name them all in catch_column."
                )
            return catch
        if quarters := self._quarters():
            return quarters
        if len(caught) == 1 and kinds[caught[0]] in (Kind.CATCH, Kind.LANDINGS):
            return caught
        landed = landings if len(landings) == 1 else of_kind(kinds, Kind.LANDINGS)
        beside = [column for column in caught if kinds[column] is not Kind.LANDINGS]
        discards = [
            c for c in of_kind(kinds, Kind.DISCARDS) if "discard" in table.header[c].lower()
        ]
        if len(landed) == 1 and beside == discards:
            if beside:
                self._warn(
                    "Landings stand in for the catch. To add the discards, name both columns in "
                    "catch_column."
                )
            return landed
        if self._alone and list(kinds.values()) in ([Kind.UNKNOWN], [Kind.TOTAL]):
            return list(kinds)
        if of_kind(kinds, *CAUGHT[:-1]) or (self._alone and not of_kind(kinds, Kind.ADVICE)):
            raise self._which_catch([*landed, *(c for c in beside if kinds[c] is not Kind.TOTAL)])
        return []

    def _quarters(self) -> list[int]:
        names = {column: bare_name(self.table.header[column]) for column in self._kinds}
        found = {c: match[1] for c, name in names.items() if (match := _QUARTERS.fullmatch(name))}
        others = set(of_kind(self._kinds, *CAUGHT[:-1])) - found.keys()
        are_catches = self._alone or found.keys() <= set(of_kind(self._kinds, *CAUGHT))
        if sorted(found.values()) != list("1234") or others or not are_catches:
            return []
        self._warn(f"{self.table.source}: the four quarters are summed by year.")
        return list(found)

    def _which_catch(self, parts: list[int]) -> InputError:
        if not self._kinds:
            return not_found(self.table, "catch", "catch_column")
        question = which_column(self.table, "catch", "catch_column", self._kinds)
        if isinstance(question, Question) and len(parts) > 1:
            question.choices += (",".join(self.table.header[column] for column in sorted(parts)),)
            question.advice = "The last choice adds up the parts."
        return question

    def total(self, key: str, columns: list[int]) -> tuple[Yearly, str]:
        """The sum of these columns, and a word on any change of unit."""
        table, what = self.table, _WHAT[key]
        units = [self._unit(column) for column in columns]
        parts = [self._yearly(column, summed="advi" not in key) for column in columns]
        values = pd.concat(
            [part.values * TONNES[unit] for part, unit in zip(parts, units, strict=True)], axis=1
        ).sort_index()
        faults = {year: fault for part in parts for year, fault in part.faults.items()}
        # Sheets leave discards blank for the years before they were first estimated.
        minor = np.array([kind_of(table.header[c]) in (Kind.DISCARDS, Kind.PART) for c in columns])
        minor &= not minor.all()
        blank = values.isna().to_numpy()
        cautions = {}
        for year, blanks in zip(values.index, blank, strict=True):
            if blanks.any() and not blanks.all():
                unknown = (blanks & ~minor).any()
                names = headings(table, np.compress(blanks, columns).tolist())
                result = f"the {what} is unknown" if unknown else "zero is counted"
                cautions[int(year)] = f"{table.source}: {names} is blank, so {result}"
        total = values.sum(axis=1).mask((blank & ~minor).any(axis=1) | values.index.isin(faults))
        if total.isna().all():
            raise next(iter(faults.values()), None) or InputError(
                f"{table.source}: no year has a value in each of {headings(table, columns)}."
            )
        converted = ", ".join(sorted(set(units) - {"t"}))
        note = f", converted from {converted} to tonnes" if converted else ""
        return Yearly(total, self._warn, faults, cautions), note

    def _unit(self, column: int) -> str:
        table, heading = self.table, self.table.header[column]
        unit = column_unit(table, column)
        # Nobody reports catch in grams, but 7.g is a fishing area.
        if unit in TONNES and unit != "g":
            return unit
        if self._settings.catch_unit:
            self.used_catch_unit = True
            return self._settings.catch_unit
        about = [column_unit(table, other) for other in of_kind(self._kinds, *WEIGHED)]
        about += [unit_in(table.title)]
        for other in set(range(len(table.header))) - {*self._kinds, self._year}:
            # A column of units is known by its name, or else by holding nothing else.
            found = [unit_in(cell) for cell in {row[other] for row in table.rows[:500]} - {""}]
            about += found * (all(found) or "unit" in bare_name(table.header[other]))
        in_numbers = re.search(r"\b(numbers?|n|nos)\b", words_in(heading))
        if unit or in_numbers or set(about) & {*TONNES, *FISH, UNCLEAR} - {"t", "g"}:
            doubt = f"{table.source}: it is not clear that {shown(heading)} is in tonnes."
            units = [name for name in TONNES if name != "g"]
            raise Question(doubt, "catch_unit", units, table=table)
        if re.search(r"[(\[]\D{2}", heading) and "t" not in about:
            self._warn(
                f"{table.source}: {shown(heading)} is read as tonnes. If not, set catch_unit."
            )
        return "t"

    def _yearly(self, column: int, summed: bool) -> Yearly:
        entries = entries_of(self.table, column, self._year, self._warn)
        season = next(iter(columns_named(self.table, _SEASON)), None)
        years: dict[int, dict[object, Entry]] = defaultdict(dict)
        for entry in entries:
            part = (entry.time % 1, "" if season is None else self.table.rows[entry.row][season])
            if other := years[int(entry.time)].get(part):
                entry = replace(entry, value=np.nan, fault=duplicate(self.table, other, entry))
            years[int(entry.time)][part] = entry
        if all(len(parts) == 1 for parts in years.values()):
            whole = [replace(entry, time=int(entry.time)) for entry in entries]
            return one_each(self.table, whole, self._warn)
        seasons = [[e for e in parts.values() if not e.is_blank] for parts in years.values()]
        join = self._summed if summed else self._repeated
        return one_each(self.table, join(list(filter(None, seasons)), season), self._warn)

    def _summed(self, years: list[list[Entry]], season: int | None) -> list[Entry]:
        """A year that lacks a season is unknown: its sum would read as a fall in the catch."""
        source, most = self.table.source, max(map(len, years))
        for row, cells in enumerate(self.table.rows):
            if season is not None and bare_name(cells[season]) in ("total", "all", "year", "sum"):
                raise self.table.error(row, season, "a total stands among the seasons. Remove it.")
        self._warn(f"{source} has {most} seasons a year. They are summed by year.")
        if short := years_text(int(parts[0].time) for parts in years if len(parts) < most):
            self._warn(
                f"{source} lacks some seasons of {short}, which is left out. Write 0 for a season "
                "without catch."
            )
        return [
            Entry(
                parts[0].row,
                int(parts[0].time),
                sum(part.value for part in parts) if len(parts) == most else np.nan,
                next((part.fault for part in parts if part.fault), None),
            )
            for parts in years
        ]

    def _repeated(self, years: list[list[Entry]], season: int | None) -> list[Entry]:
        """A year's advice may stand in one of its seasons, or be repeated in each."""
        distinct = (
            part for parts in years for part in {part.value: part for part in parts}.values()
        )
        return [replace(part, time=int(part.time)) for part in distinct]
