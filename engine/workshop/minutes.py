"""The record of a meeting: who proposed what, and what each round showed."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from engine.basics.errors import InputError
from engine.basics.parameters import Settings, validated
from engine.workshop.priorities import EXAMPLE_GROUPS, MAX_GROUPS, Group, GroupName

POINTS = 10
MAX_MINUTES = 2000
CAUTION = (
    "This informs a discussion. It is not a secure ballot: nobody checks who holds a device, and "
    "one person can join on several."
)

Text = Annotated[str, StringConstraints(max_length=4000)]


class _Minute(Settings):
    id: Text
    day: date
    # As `candidates.by_fishery` names it.
    fishery: Text


class Proposal(_Minute):
    kind: Literal["proposal"] = "proposal"
    group: GroupName
    name: Text
    # The rule in words, and as changes to the room's scenario.
    rule: Text
    settings: dict[str, Any] = Field(default_factory=dict)
    # Its risk and catch in words, and the engine's verdict on that risk.
    result: Text = ""
    verdict: Literal["within", "too-close", "over"]
    outcome: Literal["waiting", "accepted", "dismissed"] = "waiting"


class Choice(Settings):
    """A measure to give points to, or a candidate to mark."""

    key: Text
    label: Text
    note: Text = ""


class Tally(Settings):
    """One group's answers, one from each device, and what they add up to for each choice."""

    group: GroupName
    answers: int = Field(ge=1)
    totals: dict[str, Annotated[int, Field(ge=0)]]


class Round(_Minute):
    kind: Literal["points", "approval"]
    choices: tuple[Choice, ...] = Field(min_length=1, max_length=100)
    # Empty until the round is revealed.
    tallies: tuple[Tally, ...] = Field(default=(), max_length=MAX_GROUPS)

    @property
    def answers(self) -> int:
        return sum(tally.answers for tally in self.tallies)

    def total(self, choice: Choice) -> int:
        return sum(tally.totals.get(choice.key, 0) for tally in self.tallies)

    def checked(self, answer: Any) -> dict[str, int]:
        """An answer gives each choice its points, or 1 if it could be accepted."""
        keys = {choice.key for choice in self.choices}
        most = POINTS if self.kind == "points" else 1
        if not isinstance(answer, dict) or not all(
            key in keys and type(n) is int and 0 <= n <= most for key, n in answer.items()
        ):
            raise InputError("That answer does not fit this round. Reload the page.")
        if self.kind == "points" and (given := sum(answer.values())) != POINTS:
            raise InputError(f"Share exactly {POINTS} points. You gave {given}.")
        return answer

    def counted(self, answers: Iterable[tuple[str, Mapping[str, int]]]) -> "Round":
        """With the tallies of these answers, each under its group's name."""
        by_group: dict[str, list[Mapping[str, int]]] = {}
        for group, answer in answers:
            by_group.setdefault(group, []).append(answer)
        tallies = tuple(
            Tally(
                group=group,
                answers=len(given),
                totals={c.key: sum(one.get(c.key, 0) for one in given) for c in self.choices},
            )
            for group, given in by_group.items()
        )
        return self.model_copy(update={"tallies": tallies})

    def weighing(self, groups: Sequence[Group]) -> list[Group]:
        """These groups after a round of points. The mean of a group's devices is its weights."""
        answered = [
            Group(name=t.group, weights={k: round(n / t.answers, 4) for k, n in t.totals.items()})
            for t in self.tallies
        ]
        names = {group.name.casefold() for group in answered}
        others = [g for g in groups if g.name.casefold() not in names and g not in EXAMPLE_GROUPS]
        return [*answered, *others][:MAX_GROUPS]


Minute = Proposal | Round


def minutes_from(entries: Any) -> tuple[Minute, ...]:
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError("The record of the meeting is damaged.")
    try:
        return _within_limit(
            validated(Proposal, entry) if "outcome" in entry else validated(Round, entry)
            for entry in entries
        )
    except InputError as error:
        raise InputError(f"The record of the meeting cannot be used. {error}") from None


def entries_of(minutes: Iterable[Minute]) -> list[dict[str, Any]]:
    return [minute.model_dump(mode="json") for minute in minutes]


def combined(present: Iterable[Minute], arriving: Iterable[Minute]) -> tuple[Minute, ...]:
    """Each once. An older copy cannot take back the acceptance or dismissal of a proposal."""
    progress = ("waiting", "dismissed", "accepted")
    known: dict[str, Minute] = {}
    for minute in (*present, *arriving):
        copies = [known.get(minute.id, minute), minute]
        known[minute.id] = max(
            copies, key=lambda copy: progress.index(getattr(copy, "outcome", "waiting"))
        )
    return _within_limit(known.values())


def _within_limit(minutes: Iterable[Minute]) -> tuple[Minute, ...]:
    if len(listed := tuple(minutes)) > MAX_MINUTES:
        raise InputError(
            f"A record holds at most {MAX_MINUTES:,} proposals and rounds. Save a workshop file, "
            "then clear the record."
        )
    return listed
