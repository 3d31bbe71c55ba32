"""SPiCT, the surplus production model in continuous time of Pedersen and Berg (2017)."""

from engine.advice.spict.procedure import advise_spict
from engine.advice.spict.settings import SpictSettings
from engine.advice.spict.simulation import spict_scenario

__all__ = ["SpictSettings", "advise_spict", "spict_scenario"]
