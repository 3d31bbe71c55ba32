"""The warnings of the ICES category 3 rules in the closed loop, as the calculator gives them."""

from engine.measures.tables.base import Columns, table
from engine.rules import category_three_formulas as formulas
from engine.rules.category_three import IndexRule, LengthRule
from engine.scenarios.scenario import Scenario
from engine.simulation.track import Track


@table("warnings", lambda scenario: isinstance(scenario.rule, IndexRule))
def outside_the_guideline(scenario: Scenario, track: Track) -> Columns:
    rule = scenario.rule
    assert isinstance(rule, IndexRule)
    texts = [formulas.interval_warning(rule.name, scenario.tac.interval)]
    for name, stock in scenario.stock.items():
        if text := formulas.growth_warning(rule.name, rule.growth_rate(stock)):
            texts.append(f"'{name}': {text}" if len(scenario.stock) > 1 else text)
    ratios = isinstance(rule, LengthRule) and (rule.m_over_k or rule.k_over_m or rule.f_over_m)
    targets = (getattr(rule, name, None) for name in ("reference_length", "harvest_rate"))
    if ratios and any(target is not None for target in targets):
        texts.append("M/k and F/M are unused, because the rule's target is given.")
    return {"outside_the_guideline": list(filter(None, texts))}
