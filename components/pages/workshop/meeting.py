"""What a round asks the room, and the record of the meeting as tables."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pandas as pd

from components.formats import percent, roughly
from components.pages.workshop.discussion import Discussion, rule_text
from components.pages.workshop.priorities import weighable
from components.tables import Column, table_data
from engine.basics.errors import listed
from engine.measures.metrics.risk import VERDICTS
from engine.measures.summary import Row
from engine.workshop.comparison import overall
from engine.workshop.minutes import Choice, Minute, Proposal, Round

_OUTCOMES = {"waiting": "Not decided", "accepted": "Accepted", "dismissed": "Dismissed"}


def outcome_text(row: Row) -> str:
    risk = f"Risk {percent(row['risk'])} ({VERDICTS[row['verdict']].lower()})"
    return f"{risk}, catch {roughly(row['catch'])}"


def _measures(discussion: Discussion) -> tuple[Choice, ...]:
    return tuple(
        Choice(
            key=name, label=discussion.label(name), note=discussion.comparison.metric(name).meaning
        )
        for name in weighable(discussion)
    )


def _candidates(discussion: Discussion) -> tuple[Choice, ...]:
    comparison = discussion.comparison
    return tuple(
        Choice(
            key=c.name,
            label=c.name,
            note=f"{rule_text(c.scenario, comparison.differences)}. "
            + outcome_text(overall(comparison.results[c.name])),
        )
        for c in comparison.candidates
    )


CHOICES: dict[str, Callable[[Discussion], tuple[Choice, ...]]] = {
    "points": _measures,
    "approval": _candidates,
}


def proposals_table(proposals: Sequence[Proposal]) -> dict[str, Any]:
    rows = [(p.group, p.name, f"{p.rule}. {p.result}", _OUTCOMES[p.outcome]) for p in proposals]
    return table_data(pd.DataFrame(rows, columns=["Group", "Name", "Rule and result", "Outcome"]))


def round_title(number: int, round_: Round) -> str:
    asked = "ten points among the measures" if round_.kind == "points" else "acceptable candidates"
    counts = _counted(round_.answers, "answer"), _counted(len(round_.tallies), "group")
    return f"Round {number}, {round_.day}: {asked} ({' from '.join(counts)})"


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def round_table(round_: Round) -> dict[str, Any]:
    return _points_table(round_) if round_.kind == "points" else _approval_table(round_)


def _points_table(round_: Round) -> dict[str, Any]:
    rows = [
        [
            t.group,
            t.answers,
            *(round(t.totals.get(c.key, 0) / t.answers, 1) for c in round_.choices),
        ]
        for t in round_.tallies
    ]
    labels = ["Group", "Devices", *(choice.label for choice in round_.choices)]
    columns = [Column(str(place), label) for place, label in enumerate(labels)]
    return table_data(pd.DataFrame(rows, columns=[column.key for column in columns]), columns)


def _approval_table(round_: Round) -> dict[str, Any]:
    rows = []
    for choice in sorted(round_.choices, key=round_.total, reverse=True):
        against = [t.group for t in round_.tallies if t.totals.get(choice.key, 0) < t.answers]
        share = f"{round_.total(choice)} of {round_.answers}"
        rows.append((choice.label, share, listed(against) if against else "None", choice.note))
    labels = ["Candidate", "Could accept", "Groups with someone who could not", "Rule and result"]
    return table_data(pd.DataFrame(rows, columns=labels))


def sheets(minutes: Sequence[Minute]) -> Iterator[tuple[str, pd.DataFrame]]:
    proposals = [m for m in minutes if isinstance(m, Proposal)]
    if proposals:
        shown = {"day", "group", "name", "rule", "result", "outcome"}
        yield (
            "Proposals",
            pd.DataFrame([p.model_dump(mode="json", include=shown) for p in proposals]),
        )
    rounds = [m for m in minutes if isinstance(m, Round)]
    rows = [
        (number, str(r.day), r.kind, t.group, t.answers, c.label, t.totals.get(c.key, 0))
        for number, r in enumerate(rounds, start=1)
        for t in r.tallies
        for c in r.choices
    ]
    if rows:
        columns = ["round", "day", "kind", "group", "answers", "choice", "total"]
        yield "Rounds", pd.DataFrame(rows, columns=columns)
