"""What a library user needs to write a rule."""

from engine.observation import Observed
from engine.parameters import parameter
from engine.rules import register_rule
from engine.rules.base import Advice, Rule

__all__ = ["Advice", "Observed", "Rule", "parameter", "register_rule"]
