"""One future, a year at a time: what was seen, what the rule said, and what came of it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from components.figures.style import (
    INK,
    MUTED,
    RED,
    Figure,
    Trace,
    axis,
    figure,
    level,
    line,
    year_axis,
)
from components.formats import is_missing, number, percent, round_up, with_unit
from components.pages.workshop.discussion import Discussion, chosen
from components.panels import card, reading
from components.tables import Column, table_data
from engine.basics.lazy import lazy
from engine.measures.summary import Row
from engine.scenarios.scenario import Scenario
from engine.workshop.comparison import records

_SSB_SIGNAL = "Estimated SSB (t)"
# A catch this near the TAC counts as the TAC.
_AS_PLANNED = 0.01


@dataclass(frozen=True)
class Story:
    discussion: Discussion

    @property
    def scenario(self) -> Scenario:
        return self.discussion.candidate.scenario

    @property
    def stock(self) -> str:
        return chosen(self.discussion.options.stock, self.scenario.stock)

    @lazy
    def _all(self) -> list[Row]:
        result = self.discussion.comparison.results[self.discussion.candidate.name]
        return records(result, "futures")

    @property
    def futures(self) -> int:
        return int(self._all[-1]["future"])

    @property
    def future(self) -> int:
        return min(self.discussion.options.future, self.futures)

    @property
    def step(self) -> int:
        return min(self.discussion.options.step, self.scenario.years)

    @lazy
    def years(self) -> list[Row]:
        return [r for r in self._all if (r["stock"], r["future"]) == (self.stock, self.future)]

    @property
    def now(self) -> Row:
        return self.years[self.step - 1]

    @lazy
    def points(self) -> Row:
        result = self.discussion.comparison.results[self.discussion.candidate.name]
        return records(result, "stocks", stock=self.stock)[0]

    @property
    def signal_label(self) -> str:
        return self.scenario.rule.signal_label or "What the rule read"

    def cards(self) -> list[dict[str, Any]]:
        now, signal = self.now, self.now["signal"]
        in_tonnes = self.signal_label.endswith(" (t)")
        seen = (
            reading("Nothing", note="The TAC does not depend on new data this year.")
            if is_missing(signal)
            else reading(with_unit(signal, "t" * in_tonnes), note=self._signal_note())
        )
        asks = "" if is_missing(now["advised_f"]) else f"F = {number(now['advised_f'])}"
        blim = self.points["blim"]
        side = "below" if now["ssb"] < blim else "above"
        return [
            card(
                "1. What was observed",
                "The rule sees only this. It can be out of date, and it can be wrong.",
                seen,
            ),
            card(
                "2. What the rule says",
                "The branch of the rule that applies to what was observed.",
                reading(now["branch"], note=asks),
            ),
            card(
                "3. The TAC",
                "The total allowable catch, after any limits on its size or its yearly change.",
                reading(with_unit(now["tac"], "t"), note=self._tac_note()),
            ),
            card(
                "4. What happened",
                "The true catch and spawning stock, which only a simulation can know.",
                reading(with_unit(now["catch"], "t"), "Caught", note=self._catch_note()),
                reading(with_unit(now["ssb"], "t"), "True SSB", note=f"{side} Blim"),
            ),
        ]

    def _signal_note(self) -> str:
        lag = self.scenario.observation.lag
        age = f", from data {lag} year{'s' * (lag > 1)} old" if lag else ""
        return self.signal_label.removesuffix(" (t)") + age

    def _tac_note(self) -> str:
        now, notes = self.now, []
        quota = self._quota(now["year"])
        if self.scenario.pooled:
            notes.append(f"Its part of one quota of {with_unit(quota, 't')}.")
        if now["limited"]:
            notes.append(f"Limits changed the rule's {with_unit(now['advice'], 't')}.")
        if moved := now.get("transferred"):
            way = "moved in from another year" if moved > 0 else "moved to another year"
            notes.append(f"After {with_unit(abs(moved), 't')} {way}.")
        if (before := self._quota(now["year"] - 1)) and quota:
            change = round(quota / before - 1, 6)
            words = f"{percent(abs(change))} {'more' if change > 0 else 'less'} than"
            notes.append(f"{words if change else 'The same as'} last year.")
        return " ".join(notes)

    def _quota(self, year: int) -> float:
        """The TAC that the rule sets: the stock's, or that of all pooled stocks."""
        rows = self._all if self.scenario.pooled else self.years
        return float(sum(r["tac"] for r in rows if (r["future"], r["year"]) == (self.future, year)))

    def _catch_note(self) -> str:
        tac, catch = self.now["tac"], self.now["catch"]
        if self.scenario.calendar != "jan-dec":
            return "A TAC runs from July to June."
        if not tac or abs(catch / tac - 1) < _AS_PLANNED:
            return ""
        return f"{percent(abs(catch / tac - 1))} {'over' if catch > tac else 'under'} the TAC"

    def _so_far(self, name: str, column: str, colour: str, dash: str = "solid") -> Trace:
        past = self.years[: self.step]
        values = [row[column] for row in past]
        marker = {"size": [*[0] * (len(past) - 1), 11], "opacity": 1}
        trace = line(name, [row["year"] for row in past], values, colour, dash=dash)
        return trace | {"mode": "lines+markers", "marker": marker, "cliponaxis": False}

    def _figure(self, traces: list[Trace], title: str, highest: float, **layout: Any) -> Figure:
        # The axis grows in jumps, so that it neither creeps nor shows a century of nothing.
        shown = min(len(self.years), 20 * (1 + self.step // 20))
        span = [self.years[0]["year"] - 0.5, self.years[shown - 1]["year"] + 0.5]
        x = year_axis(range=span)
        y = axis(title, top=round_up(1.05 * highest))
        return figure(traces, x, y, hovermode="x unified", showlegend=True, **layout)

    def _highest(self, *columns: str) -> float:
        values = (row[column] for row in self.years for column in columns)
        return max((value for value in values if not is_missing(value)), default=0.0)

    def stock_figure(self) -> Figure:
        traces = [
            self._so_far("True SSB", "ssb", self.discussion.colours[self.discussion.candidate.name])
        ]
        columns = ["ssb"]
        if self.signal_label == _SSB_SIGNAL:
            traces.append(self._so_far("As the rule saw it", "signal", INK, "dot"))
            columns.append("signal")
        shapes = [level("Blim", self.points["blim"], colour=RED, side="start")]
        trigger = 0.0
        if hasattr(rule := self.scenario.rule, "btrigger"):
            trigger = self.points["btrigger"] if rule.btrigger is None else rule.btrigger
            trigger *= getattr(rule, "btrigger_multiple", 1)
            shapes.append(level("Btrigger", trigger, colour=MUTED))
        highest = max(self._highest(*columns), trigger, self.points["blim"])
        return self._figure(traces, "SSB (t)", highest, shapes=shapes)

    def catch_figure(self) -> Figure:
        traces = [
            self._so_far("Catch", "catch", self.discussion.colours[self.discussion.candidate.name]),
            self._so_far("TAC", "tac", INK, "dot"),
        ]
        return self._figure(traces, "Tonnes", self._highest("catch", "tac"))

    def table(self) -> dict[str, Any]:
        """The latest year first."""
        columns = [
            Column("year", "Year", "plain"),
            Column("signal", self.signal_label),
            Column("branch", "What the rule says"),
            Column("advice", "Advice", "t"),
            Column("tac", "TAC", "t"),
            Column("catch", "Catch", "t"),
            Column("ssb", "True SSB", "t"),
        ]
        return table_data(pd.DataFrame(self.years[: self.step][::-1]), columns)
