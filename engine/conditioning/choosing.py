"""Which of the files' stocks are imported. One that cannot be used never blocks the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from engine.basics.errors import InputError, suggest
from engine.conditioning.checking import check_against_files
from engine.conditioning.choices import Account, Unsettled
from engine.conditioning.stocks import ImportedStock, import_stock
from engine.conditioning.units import with_set_units
from engine.readers.cells import shown
from engine.readers.columns import Question
from engine.readers.fishery import Fishery
from engine.scenarios.settings import Reference

_MOST_LISTED = 100


@dataclass
class Built:
    stocks: dict[str, ImportedStock] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)  # with the reason


def chosen_stocks(fishery: Fishery, wanted: Sequence[str]) -> list[str]:
    """The names of the stocks to import. A stock also answers to its R object and its file."""
    if not wanted:
        if fishery.versions:
            doubt = "The files hold several results for one stock."
            raise Question(doubt, "stocks", list(fishery.stocks), "Part several with commas.")
        return list(fishery.stocks)
    called: dict[str, set[str]] = {}
    for name, stock in fishery.stocks.items():
        for alias in filter(None, (name, stock.key, stock.source)):
            called.setdefault(_folded(alias), set()).add(name)
    chosen: set[str] = set()
    words = list(wanted)
    while words:
        # A name may itself hold commas, so the longest run of words that is a name is taken.
        runs = (",".join(words[:size]) for size in range(min(len(words), 20), 0, -1))
        run = next((r for r in runs if r.strip() in fishery.stocks or _folded(r) in called), None)
        if run is None:
            raise InputError(
                f"stocks: the files hold no stock {shown(words[0])}. "
                f"{suggest(words[0], fishery.stocks)}"
            )
        chosen |= {run.strip()} & fishery.stocks.keys() or called[_folded(run)]
        words = words[next(n for n in range(1, 21) if ",".join(words[:n]) == run) :]
    return [name for name in fishery.stocks if name in chosen]


def _folded(name: str) -> str:
    return "".join(name.casefold().split())


def build_stocks(
    fishery: Fishery,
    own: dict[str, dict[str, Any]],
    insist: bool,
    reference: Reference,
    whole: Account,
) -> Built:
    """The stocks named in `own`, with their keys, to one last year.

    A stock that fails is left out, unless the user chose it (`insist`) or has set its keys.
    """
    built, several = Built(), len(own) > 1
    failures: list[InputError] = []

    def build(name: str, **more: Any) -> None:
        built.stocks.pop(name, None)
        try:
            built.stocks[name] = _one_stock(fishery, name, own[name] | more, several, reference)
        except InputError as error:
            message = f"{name}: " * several + str(error)
            keys = [f"stock.{name}.{short}" for short in getattr(error, "keys", ())]
            failures.append(Unsettled(message, *keys) if keys else InputError(message))
            if insist or own[name] or not several:
                raise failures[-1] from None
            built.left_out[name] = str(error)

    for name in own:
        build(name)
    ends = {name: end for name, one in built.stocks.items() if (end := one.evidence.last_year)}
    for name, end in ends.items():
        if end > (earliest := min(ends.values())):
            build(name, last_year=earliest)
            whole.doubt(f"{name} has data to {end}, but is cut to {earliest} to match the others.")
    if not built.stocks:
        raise failures[0]
    built.stocks = {name: built.stocks[name] for name in own if name in built.stocks}
    return built


def _one_stock(
    fishery: Fishery, name: str, keys: dict[str, Any], several: bool, reference: Reference
) -> ImportedStock:
    found = with_set_units(fishery.stocks[name], keys)
    if found.problem:
        raise InputError(found.problem)
    one = import_stock(found, keys, f"stock.{name}" if several else "stock", several, reference)
    one.account.disagreements += found.left_out
    if past := one.evidence.past:
        check_against_files(past, one.evidence.settings["fbar_ages"], found, one.account)
    return one


def choice_warnings(fishery: Fishery, built: Built, chosen: bool) -> list[str]:
    texts = [f"{name} is left out. {reason}" for name, reason in built.left_out.items()]
    from_one_file = len({stock.source.partition(", ")[0] for stock in fishery.stocks.values()}) == 1
    listed = from_one_file and any(stock.source for stock in fishery.stocks.values())
    if not chosen and (texts or (listed and len(built.stocks) > 1 and not fishery.catch)):
        names = ", ".join(map(shown, list(built.stocks)[:_MOST_LISTED]))
        together = ", as one fishery" * (len(built.stocks) > 1)
        count = len(fishery.stocks)
        texts.insert(
            0, f"Of {count} stocks, these are imported{together}: {names}. Choose with stocks=NAME."
        )
    return texts
