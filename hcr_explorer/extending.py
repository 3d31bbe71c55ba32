"""What a library user needs to write a rule."""

from engine.basics.parameters import parameter
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import Rule
from engine.rules.observed import Observed

__all__ = ["Advice", "Observed", "Rule", "parameter", "register_rule"]
