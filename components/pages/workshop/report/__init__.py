"""The report: one HTML file that needs no network, and its tables as a workbook."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import pandas as pd

from components.figures.kobe import BASIS_CHOICES
from components.figures.style import Figure
from components.pages.workshop import best_rule, compare, meeting, priorities, stress, trade_offs
from components.pages.workshop.discussion import Discussion, chosen, quoted, was_run
from components.pages.workshop.options import Options
from components.pages.workshop.report.markup import (
    definitions,
    document,
    figure_frame,
    folded_file,
    table,
    tag,
)
from engine.basics.errors import InputError
from engine.basics.exports import to_excel
from engine.runs.cache import engine_version
from engine.runs.sweep import Progress
from engine.runs.verdict import TAIL_RISK
from engine.scenarios.files import to_toml
from engine.workshop.candidates import Candidate, by_fishery
from engine.workshop.comparison import JUDGED
from engine.workshop.minutes import CAUTION, Minute, Proposal, Round, combined
from engine.workshop.stress import stress_test, worlds_of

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
        minutes: Sequence[Minute] = (),
        stressed: bool = True,
        progress: Progress | None = None,
    ) -> None:
        if not shortlist:
            raise InputError("A report needs at least one candidate.")
        self._fisheries = list(by_fishery(shortlist))
        self._minutes = combined((), minutes)
        self._progress = progress
        self._figures: list[Figure] = []
        explored = chosen(options.stocks, self._fisheries)
        unexplored = options.model_copy(update={"charted": "", "tuned": ""})
        self.discussions = [
            Discussion(
                shortlist,
                (options if fishery == explored else unexplored).model_copy(
                    update={"stocks": fishery}
                ),
                self._progress_of(fishery, "comparison"),
            )
            for fishery in self._fisheries
        ]
        self._stressed = stressed and any(
            worlds_of(candidate.scenario, options.stresses) for candidate in shortlist
        )

    def html(self, title: str = TITLE) -> str:
        self._figures = []
        body = [tag("h1", title), tag("p", self._provenance(), "lead")]
        for discussion in self.discussions:
            body += self._chapter(discussion)
        body += self._appendix()
        return document(title, body, self._figures)

    def excel(self) -> bytes:
        """The report's numbers at full precision, under the column names of the command line."""
        sheets: dict[str, list[pd.DataFrame]] = {}
        for discussion in self.discussions:
            for name, sheet in self._tables(discussion):
                sheets.setdefault(name, []).append(sheet)
        about = pd.DataFrame({"about": [self._provenance(), "Shares run from 0 to 1."]})
        return to_excel(
            {name: pd.concat(parts) for name, parts in sheets.items()} | {"About": about}
        )

    def _tables(self, discussion: Discussion) -> Iterator[tuple[str, pd.DataFrame]]:
        comparison = discussion.comparison
        yield "Comparison", pd.DataFrame(comparison.rows)
        years = {name: result.years for name, result in comparison.results.items()}
        yield "Years", pd.concat(years, names=["candidate"]).reset_index(level=0)
        if self._stressed:
            yield "Stress test", self._stress_results(discussion)
        if ranking := priorities.ranking_of(discussion):
            parts = {"score": ranking.scores, "rank": ranking.ranks, "shortfall": ranking.regrets}
            long = {name: part.rename_axis(columns="group").stack() for name, part in parts.items()}
            yield "Priorities", pd.DataFrame(long).reset_index()
        if (cells := self._grid(discussion)) is not None:
            yield "Trade-offs", cells
        if (outcome := self._tuning(discussion)) and outcome["best"]:
            yield "Best rule", pd.DataFrame(outcome["rows"])
        yield from meeting.sheets(self._minutes_of(discussion))
        settings = {c["label"]: c["values"] for c in compare.settings_table(discussion)["columns"]}
        draws = {"seed": comparison.scenario.seed, "iterations": comparison.scenario.iterations}
        yield "Candidates", pd.DataFrame(settings | draws)

    def _progress_of(self, fishery: str, part: str) -> Progress:
        start = self._fisheries.index(fishery) * len(_PARTS) + _PARTS.index(part)

        def report(done: int, total: int) -> None:
            if self._progress:
                everything = _STEPS * len(_PARTS) * len(self._fisheries)
                self._progress(_STEPS * start + _STEPS * done // total, everything)

        return report

    def _stress_results(self, discussion: Discussion) -> pd.DataFrame:
        progress = self._progress_of(discussion.fishery, "stress")
        return stress_test(discussion.comparison.candidates, discussion.options.stresses, progress)

    def _grid(self, discussion: Discussion) -> pd.DataFrame | None:
        """Only where the workshop drew it."""
        if not was_run(discussion.options.charted, discussion.search):
            return None
        return trade_offs.run_grid(discussion.search, self._progress_of(discussion.fishery, "grid"))

    def _tuning(self, discussion: Discussion) -> dict[str, Any] | None:
        if not discussion.options.tuned:
            return None
        request = best_rule.request_for(discussion)
        if not was_run(discussion.options.tuned, request):
            return None
        return best_rule.run_tuning(request, self._progress_of(discussion.fishery, "tuning"))

    def _minutes_of(self, discussion: Discussion) -> list[Minute]:
        return [minute for minute in self._minutes if minute.fishery == discussion.fishery]

    def _provenance(self) -> str:
        return f"Made on {date.today().isoformat()} with HCR Explorer {engine_version()}."

    def _chapter(self, discussion: Discussion) -> Iterator[str]:
        scenario, stocks = discussion.comparison.scenario, discussion.comparison.stocks
        overall = _narrowed(discussion, stocks[0], JUDGED)
        titles = {candidate.scenario.title for candidate in discussion.comparison.candidates}
        names = ", ".join(map(discussion.stock_label, scenario.stock))
        yield tag("h2", (len(titles) == 1 and scenario.title) or names)
        yield tag("p", compare.sentence(overall), "sentence")
        stressed = self._stress_results(overall) if self._stressed else None
        untested = f"The verdicts are for the base case alone. {TAIL_RISK}"
        yield tag("p", untested if stressed is None else stress.caveat_of(overall, stressed))
        yield from (tag("p", text, "warning") for text in discussion.cautions)
        yield table("The candidates", compare.settings_table(discussion), discussion.draws_text)
        for period in discussion.comparison.periods:
            meaning = compare.MEANINGS["table"] if period == JUDGED else ""
            whose = ", all stocks" * (len(stocks) > 1)
            title = discussion.period_label(period) + whose
            yield table(title, compare.metrics_table(overall, period), meaning)
        radar = compare.radar_figure(overall)
        yield self._figure("Strengths and weaknesses", radar, compare.MEANINGS["radar"], 340)
        for stock in scenario.stock:
            yield from self._stock(_narrowed(discussion, stock, JUDGED))
        if stressed is not None:
            yield from self._stress(overall, stressed)
        if len(discussion.comparison.names) > 1:
            yield from self._priorities(discussion)
        yield from _meeting(self._minutes_of(discussion))
        yield from self._searches(discussion)
        yield from _assumptions(discussion)

    def _stock(self, discussion: Discussion) -> Iterator[str]:
        yield tag("h3", f"The years ahead: {discussion.stock_label(discussion.stock)}")
        if len(discussion.comparison.stocks) > 1:
            yield table(discussion.period_label(JUDGED), compare.metrics_table(discussion, JUDGED))
        for title, chart, meaning in (
            ("Spawning stock", compare.projection(discussion, "ssb", "SSB (t)"), "fan"),
            ("Catch", compare.projection(discussion, "catch", "Catch (t)"), ""),
            ("Chance of being below Blim", compare.risk_figure(discussion), "risk"),
        ):
            yield self._figure(title, chart, compare.MEANINGS.get(meaning, ""))
        meaning = f"{compare.MEANINGS['kobe']} {compare.kobe_caution(discussion)}"
        title = f"Kobe status over time ({BASIS_CHOICES[discussion.options.kobe]})"
        yield self._figure(title, compare.kobe_figure(discussion), meaning)

    def _stress(self, discussion: Discussion, results: pd.DataFrame) -> Iterator[str]:
        yield tag("h3", "Stress test")
        findings = stress.findings(discussion, results)
        yield f"<ul>{''.join(tag('li', text) for text in findings)}</ul>"
        yield table(
            discussion.label("risk"),
            stress.risk_table(discussion, results),
            stress.MEANINGS["risk"],
        )
        yield table("Catch (t)", stress.catch_table(discussion, results), stress.MEANINGS["catch"])

    def _priorities(self, discussion: Discussion) -> Iterator[str]:
        if ranking := priorities.ranking_of(discussion):
            yield tag("h3", "Whose priorities?")
            yield tag("p", priorities.sentence(discussion, ranking), "sentence")
            period = discussion.period_label(discussion.period)
            title = f"Rankings: {discussion.stock_label(discussion.stock)}, {period}"
            yield table(title, priorities.ranking_table(ranking), priorities.MEANINGS["ranking"])
            examples = discussion.options.groups == Options().groups
            note = "These weights are examples: no group has stated them." * examples
            yield table("Weights", priorities.weights_table(discussion), note)

    def _searches(self, discussion: Discussion) -> Iterator[str]:
        if (cells := self._grid(discussion)) is not None:
            points = trade_offs.points_of(discussion, cells)
            yield tag("h3", "Trade-offs")
            yield tag("p", trade_offs.sentence(discussion, points), "sentence")
            chart = trade_offs.frontier_figure(discussion, points)
            yield self._figure(
                discussion.stock_label(discussion.stock), chart, trade_offs.MEANING, 400
            )
        if outcome := self._tuning(discussion):
            yield tag("h3", "The best rule within the limits")
            yield tag("p", best_rule.sentence(discussion, outcome), "sentence")
            if outcome["best"]:
                note = " ".join([outcome["message"], *outcome["notes"]])
                yield table("The result", best_rule.outcome_table(discussion, outcome), note)

    def _figure(self, title: str, chart: Figure, meaning: str, height: int = 270) -> str:
        layout = chart["layout"] | {"height": chart.get("height", height)}
        self._figures.append({"data": chart["data"], "layout": layout})
        return figure_frame(title, meaning)

    def _appendix(self) -> Iterator[str]:
        metrics = {
            metric.label: metric.meaning
            for discussion in self.discussions
            for metric in map(discussion.comparison.metric, compare.headline_metrics(discussion))
        }
        yield tag("h2", "What the measures mean")
        yield definitions(metrics.items())
        yield tag("h2", "To run it again")
        yield (
            "<p>The HTML file holds each candidate's whole scenario. Save one, then run "
            "<code>hcr-explorer run FILE.toml</code>. The same version gives the same numbers.</p>"
        )
        candidates = [
            candidate
            for discussion in self.discussions
            for candidate in discussion.comparison.candidates
        ]
        for place, candidate in enumerate(candidates, start=1):
            text, scenario = to_toml(candidate.scenario), candidate.scenario
            draws = f"seed {scenario.seed}, {scenario.iterations:,} iterations"
            yield folded_file(f"{candidate.name}: {draws}", f"candidate-{place}.toml", text)


def _narrowed(discussion: Discussion, stock: str, period: str) -> Discussion:
    options = discussion.options.model_copy(update={"stock": stock, "period": period})
    return Discussion(discussion.shortlist, options, discussion.progress)


def _meeting(minutes: Sequence[Minute]) -> Iterator[str]:
    if minutes:
        yield tag("h3", "What the room said")
        yield tag("p", CAUTION)
    if proposals := [minute for minute in minutes if isinstance(minute, Proposal)]:
        yield table("Who proposed what", meeting.proposals_table(proposals))
    for number, round_ in enumerate((m for m in minutes if isinstance(m, Round)), start=1):
        note = "A group with several devices shows their average." * (round_.kind == "points")
        yield table(meeting.round_title(number, round_), meeting.round_table(round_), note)


def _assumptions(discussion: Discussion) -> Iterator[str]:
    yield tag("h3", "Sources and assumptions")
    yield table("How the world was simulated", compare.assumptions_table(discussion))
    whose: dict[Any, list[str]] = {}
    for candidate in discussion.comparison.candidates:
        whose.setdefault(candidate.scenario.notes, []).append(candidate.name)
    for notes, names in whose.items():
        if len(whose) > 1:
            yield tag("p", f"For {quoted(names)}:")
        stated = [(name.capitalize(), text) for name, text in notes if text]
        yield definitions(stated or [("Source", "The scenario names none.")])
