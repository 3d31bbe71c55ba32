"""The report: one HTML file that needs no network, and its tables as a workbook."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import pandas as pd

from components.figures.style import Figure
from components.report.markup import definitions, document, figure_frame, folded_file, table, tag
from components.workshop import best_rule, compare, priorities, stress, trade_offs
from components.workshop.options import Options
from components.workshop.room import Room, fingerprint, quoted
from engine.cache import engine_version
from engine.errors import InputError
from engine.exports import to_excel
from engine.scenario_files import to_toml
from engine.sweep import Progress
from engine.workshop.candidates import Candidate, by_fishery
from engine.workshop.comparison import JUDGED
from engine.workshop.stress import stress_test

TITLE = "Harvest control rules compared"
# Progress is counted in thousandths of a part.
_STEPS = 1000
_PARTS = ("comparison", "stress", "grid", "tuning")


class Report:
    """Runs what it needs when first asked. Each fishery on the shortlist gets its own chapter."""

    def __init__(
        self,
        shortlist: Sequence[Candidate],
        options: Options,
        *,
        stressed: bool = True,
        progress: Progress | None = None,
    ) -> None:
        if not shortlist:
            raise InputError("A report needs at least one candidate.")
        self._fisheries = list(by_fishery(shortlist))
        self._progress = progress
        self._figures: list[Figure] = []
        self.rooms = [
            Room(
                shortlist,
                options.model_copy(update={"stocks": fishery}),
                self._progress_of(fishery, "comparison"),
            )
            for fishery in self._fisheries
        ]
        self._stressed = stressed and any(strength for _, strength in options.stresses)

    def html(self, title: str = TITLE) -> str:
        self._figures = []
        body = [tag("h1", title), tag("p", self._provenance(), "lead")]
        for room in self.rooms:
            body += self._chapter(room)
        body += self._appendix()
        return document(title, body, self._figures)

    def excel(self) -> bytes:
        """The report's numbers at full precision, under the column names of the command line."""
        sheets: dict[str, list[pd.DataFrame]] = {}
        for room in self.rooms:
            for name, sheet in self._tables(room):
                sheets.setdefault(name, []).append(sheet)
        about = pd.DataFrame({"about": [self._provenance(), "Shares run from 0 to 1."]})
        return to_excel(
            {name: pd.concat(parts) for name, parts in sheets.items()} | {"About": about}
        )

    def _tables(self, room: Room) -> Iterator[tuple[str, pd.DataFrame]]:
        comparison = room.comparison
        yield "Comparison", pd.DataFrame(comparison.rows)
        years = {name: result.years for name, result in comparison.results.items()}
        yield "Years", pd.concat(years, names=["candidate"]).reset_index(level=0)
        if self._stressed:
            yield "Stress test", self._stress_results(room)
        if ranking := priorities.ranking_of(room):
            parts = {"score": ranking.scores, "rank": ranking.ranks, "shortfall": ranking.regrets}
            long = {name: part.rename_axis(columns="group").stack() for name, part in parts.items()}
            yield "Priorities", pd.DataFrame(long).reset_index()
        if (cells := self._grid(room)) is not None:
            yield "Trade-offs", cells
        if (outcome := self._tuning(room)) and outcome["best"]:
            yield "Best rule", pd.DataFrame(outcome["rows"])
        settings = {c["label"]: c["values"] for c in compare.settings_table(room)["columns"]}
        draws = {"seed": comparison.scenario.seed, "iterations": comparison.scenario.iterations}
        yield "Candidates", pd.DataFrame(settings | draws)

    def _progress_of(self, fishery: str, part: str) -> Progress:
        start = self._fisheries.index(fishery) * len(_PARTS) + _PARTS.index(part)

        def report(done: int, total: int) -> None:
            if self._progress:
                everything = _STEPS * len(_PARTS) * len(self._fisheries)
                self._progress(_STEPS * start + _STEPS * done // total, everything)

        return report

    def _stress_results(self, room: Room) -> pd.DataFrame:
        progress = self._progress_of(room.fishery, "stress")
        return stress_test(room.comparison.candidates, room.options.stresses, progress)

    def _grid(self, room: Room) -> pd.DataFrame | None:
        """Only where the workshop drew it."""
        if not room.options.charted or room.options.charted != fingerprint(room.search):
            return None
        return trade_offs.run_grid(room.search, self._progress_of(room.fishery, "grid"))

    def _tuning(self, room: Room) -> dict[str, Any] | None:
        if not room.options.tuned:
            return None
        request = best_rule.request_for(room)
        if room.options.tuned != fingerprint(request):
            return None
        return best_rule.run_tuning(request, self._progress_of(room.fishery, "tuning"))

    def _provenance(self) -> str:
        return f"Made on {date.today().isoformat()} with HCR Explorer {engine_version()}."

    def _chapter(self, room: Room) -> Iterator[str]:
        scenario, stocks = room.comparison.scenario, room.comparison.stocks
        overall = _narrowed(room, stocks[0], JUDGED)
        titles = {candidate.scenario.title for candidate in room.comparison.candidates}
        names = ", ".join(map(room.stock_label, scenario.stock))
        yield tag("h2", (len(titles) == 1 and scenario.title) or names)
        yield tag("p", compare.sentence(overall), "sentence")
        yield from (tag("p", text, "warning") for text in room.cautions)
        yield table("The candidates", compare.settings_table(room), room.draws_text)
        for period in room.comparison.periods:
            meaning = compare.MEANINGS["table"] if period == JUDGED else ""
            whose = ", all stocks" * (len(stocks) > 1)
            title = room.period_label(period) + whose
            yield table(title, compare.metrics_table(overall, period), meaning)
        radar = compare.radar_figure(overall)
        yield self._figure("Strengths and weaknesses", radar, compare.MEANINGS["radar"], 340)
        for stock in scenario.stock:
            yield from self._stock(_narrowed(room, stock, JUDGED))
        if self._stressed:
            yield from self._stress(overall)
        if len(room.comparison.names) > 1:
            yield from self._priorities(room)
        yield from self._searches(room)
        yield from _assumptions(room)

    def _stock(self, room: Room) -> Iterator[str]:
        yield tag("h3", f"The years ahead: {room.stock_label(room.stock)}")
        if len(room.comparison.stocks) > 1:
            yield table(room.period_label(JUDGED), compare.metrics_table(room, JUDGED))
        for title, chart, meaning in (
            ("Spawning stock", compare.projection(room, "ssb", "SSB (t)"), "fan"),
            ("Catch", compare.projection(room, "catch", "Catch (t)"), ""),
            ("Chance of being below Blim", compare.risk_figure(room), "risk"),
        ):
            yield self._figure(title, chart, compare.MEANINGS.get(meaning, ""))
        meaning = f"{compare.MEANINGS['kobe']} {compare.kobe_caution(room)}"
        yield self._figure("Kobe status over time", compare.kobe_figure(room), meaning)

    def _stress(self, room: Room) -> Iterator[str]:
        results = self._stress_results(room)
        yield tag("h3", "Stress test")
        yield f"<ul>{''.join(tag('li', text) for text in stress.findings(room, results))}</ul>"
        yield table(room.label("risk"), stress.risk_table(room, results), stress.MEANINGS["risk"])
        yield table("Catch (t)", stress.catch_table(room, results), stress.MEANINGS["catch"])

    def _priorities(self, room: Room) -> Iterator[str]:
        if ranking := priorities.ranking_of(room):
            yield tag("h3", "Whose priorities?")
            yield tag("p", priorities.sentence(room, ranking), "sentence")
            title = f"Rankings: {room.stock_label(room.stock)}, {room.period_label(room.period)}"
            yield table(title, priorities.ranking_table(ranking), priorities.MEANINGS["ranking"])
            examples = room.options.groups == Options().groups
            note = "These weights are examples: no group has stated them." * examples
            yield table("Weights", priorities.weights_table(room), note)

    def _searches(self, room: Room) -> Iterator[str]:
        if (cells := self._grid(room)) is not None:
            points = trade_offs.points_of(room, cells)
            yield tag("h3", "Trade-offs")
            yield tag("p", trade_offs.sentence(room, points), "sentence")
            chart = trade_offs.frontier_figure(room, points)
            yield self._figure(room.stock_label(room.stock), chart, trade_offs.MEANING, 400)
        if outcome := self._tuning(room):
            yield tag("h3", "The best rule within the limits")
            yield tag("p", best_rule.sentence(room, outcome), "sentence")
            if outcome["best"]:
                note = " ".join([outcome["message"], *outcome["notes"]])
                yield table("The result", best_rule.outcome_table(room, outcome), note)

    def _figure(self, title: str, chart: Figure, meaning: str, height: int = 270) -> str:
        layout = chart["layout"] | {"height": chart.get("height", height)}
        self._figures.append({"data": chart["data"], "layout": layout})
        return figure_frame(title, meaning)

    def _appendix(self) -> Iterator[str]:
        metrics = {
            metric.label: metric.meaning
            for room in self.rooms
            for metric in map(room.comparison.metric, compare.headline_metrics(room))
        }
        yield tag("h2", "What the measures mean")
        yield definitions(metrics.items())
        yield tag("h2", "To run it again")
        yield (
            "<p>This file holds each candidate's whole scenario. Save one, then run "
            "<code>hcr-explorer run FILE.toml</code>. The same version gives the same numbers.</p>"
        )
        candidates = [candidate for room in self.rooms for candidate in room.comparison.candidates]
        for place, candidate in enumerate(candidates, start=1):
            text, scenario = to_toml(candidate.scenario), candidate.scenario
            draws = f"seed {scenario.seed}, {scenario.iterations:,} iterations"
            yield folded_file(f"{candidate.name}: {draws}", f"candidate-{place}.toml", text)


def _narrowed(room: Room, stock: str, period: str) -> Room:
    options = room.options.model_copy(update={"stock": stock, "period": period})
    return Room(room.shortlist, options, room.progress)


def _assumptions(room: Room) -> Iterator[str]:
    yield tag("h3", "Sources and assumptions")
    yield table("How the world was simulated", compare.assumptions_table(room))
    whose: dict[Any, list[str]] = {}
    for candidate in room.comparison.candidates:
        whose.setdefault(candidate.scenario.notes, []).append(candidate.name)
    for notes, names in whose.items():
        if len(whose) > 1:
            yield tag("p", f"For {quoted(names)}:")
        stated = [(name.capitalize(), text) for name, text in notes if text]
        yield definitions(stated or [("Source", "The scenario names none.")])
