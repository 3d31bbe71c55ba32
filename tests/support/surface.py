"""What users' programs can rely on, read through the public library alone.

`python -m tests.support.surface` prints it as JSON. Run on a release, that is the record in
tests/formats.
"""

import inspect
import json
import tempfile
import warnings
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import hcr_explorer as hcr
from hcr_explorer.cli import build_parser

FORMATS = Path(__file__).parents[1] / "formats"
EXAMPLES = Path(__file__).parents[2] / "examples"
FEW = {"iterations": 40}


def arguments(function: Any) -> list[dict[str, str]]:
    return [
        {"name": p.name, "kind": p.kind.name}
        | ({} if p.default is p.empty else {"default": repr(p.default)})
        for p in inspect.signature(function).parameters.values()
    ]


def functions() -> dict[str, list[dict[str, str]]]:
    """The library's functions, the methods of its classes, and how users build its records."""
    found = {"Advice": arguments(hcr.Advice), "Result": arguments(hcr.Result)}
    for name in hcr.__all__:
        thing = getattr(hcr, name)
        if inspect.isfunction(thing):
            found[name] = arguments(thing)
        elif inspect.isclass(thing):
            found |= {
                f"{name}.{member}": arguments(method)
                for member, method in vars(thing).items()
                if inspect.isfunction(method) and not member.startswith("_")
            }
    return found


def names() -> list[str]:
    found = set(hcr.__all__)
    for name in hcr.__all__:
        if inspect.isclass(thing := getattr(hcr, name)):
            members = {*vars(thing), *getattr(thing, "__annotations__", ())}
            found |= {f"{name}.{m}" for m in members if not m.startswith(("_", "model_"))}
    return sorted(found)


def commands(parser: ArgumentParser | None = None) -> list[str]:
    """Each command with each of its flags and each of their choices."""
    parser, found = parser or build_parser(), []
    for action in parser._actions:
        if isinstance(action.choices, dict):
            found += [line for command in action.choices.values() for line in commands(command)]
            continue
        for flag in action.option_strings or [action.dest.upper()]:
            start = f"{parser.prog} {flag}"
            found += [start, *(f"{start} {choice}" for choice in action.choices or ())]
    return found


def _keys(scenario: Any, settings: Any = None) -> list[str]:
    """Each key and each of its choices. Of the many fleets, the first stands for all."""
    loaded, found = hcr.load(scenario, settings), []
    others = tuple(f"fleets.{name}." for name in list(loaded.fleets)[1:])
    for key, meaning in hcr.keys(loaded)[["key", "meaning"]].to_numpy():
        choices = meaning.partition(" One of: ")[2].rstrip(".").split(", ")
        if not key.startswith(others):
            found += [key, *(f"{key}={choice}" for choice in choices if choice)]
    return found


def keys(presets: list[str], rules: list[str]) -> dict[str, list[str]]:
    found = {name: _keys(name) for name in presets}
    every_observable = FORMATS / "scenario-1-life-history.toml"
    for rule in rules:
        of_rule = _keys(every_observable, {"rule.name": rule})
        found[f"rule {rule}"] = [key for key in of_rule if key.startswith("rule.")]
    return found


def columns(presets: list[str]) -> dict[str, list[str]]:
    tables = {
        f"{name} {table}": list(held)
        for name in presets
        for table, held in hcr.simulate(name, FEW).tables.items()
        if table != "warnings"
    }
    stock, advice = "halibut-sporadic", EXAMPLES / "advice"
    flatfish = [advice / f"flatfish-{part}.csv" for part in ("index", "catch", "lengths")]
    spict = [advice / f"spict-{part}.csv" for part in ("index", "catch")]
    growth = {"linf": 45, "k": 0.18, "previous_advice": 1000}
    pair = {"one": hcr.load(stock, FEW), "two": hcr.load(stock, FEW | {"rule.ftarget": 0.05})}
    with tempfile.TemporaryDirectory() as folder:
        report = hcr.report(pair, Path(folder) / "report.html")
    frames = {
        "presets": hcr.presets(),
        "keys": hcr.keys(stock),
        "metrics": hcr.metrics(),
        "sweep": hcr.sweep(stock, {"rule.ftarget": [0.1]}, FEW),
        "tune": hcr.tune(stock, {"rule.ftarget": (0.01, 0.2)}, limits={"risk1": 0.5}, settings=FEW),
        "history": hcr.history(hcr.import_files(EXAMPLES / "age-structured")),
        "compare": hcr.compare(pair),
        "stress": hcr.stress(pair),
        "report": report,
        "choose_method": hcr.choose_method(*flatfish, **growth),
        "advice_sheet": hcr.advice_sheet("rfb", *flatfish, **growth),
        "advise spict": hcr.advise("spict", *spict),
    } | {
        f"advise {method}": hcr.advise(method, *flatfish, **growth)
        for method in ("rfb", "rb", "chr", "one-over-two")
    }
    return tables | {name: list(frame.columns) for name, frame in frames.items()}


def numbers(scenarios: list[str]) -> dict[str, dict[str, list[Any]]]:
    """The summary of each preset, or of each saved scenario in tests/formats."""
    return {
        name: json.loads(
            json.dumps(
                hcr.run(FORMATS / name if name.endswith(".toml") else name, FEW).to_dict("list")
            ),
            parse_constant=lambda _: None,
        )
        for name in scenarios
    }


def other_keys() -> dict[str, list[str]]:
    """The keys of `advise` and `import`, and the routes with the keys that their links may hold."""
    from app import server
    from components.pages import pages
    from engine.advice.settings import RuleSettings
    from engine.advice.spict import SpictSettings
    from engine.conditioning import choices, importing

    return {
        "advise": list(RuleSettings.model_fields),
        "advise spict": list(SpictSettings.model_fields),
        "import": [*choices.Choices.model_fields, *importing.Options.model_fields],
        "routes": sorted(
            rule.rule for rule in server.url_map.iter_rules() if rule.endpoint.startswith("hcr.")
        ),
    } | {f"page {path}": list(page.options.model_fields) for path, page in pages().items()}


def record() -> dict[str, Any]:
    from engine.rules import rules

    presets = hcr.presets()["name"].tolist()
    saved = sorted(path.name for path in FORMATS.glob("*.toml"))
    return {
        "presets": presets,
        "rules": list(rules()),
        "names": names(),
        "functions": functions(),
        "commands": commands(),
        "keys": keys(presets, list(rules())),
        "other_keys": other_keys(),
        "columns": columns(presets),
        "numbers": numbers(presets + saved),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(record(), ensure_ascii=False))
