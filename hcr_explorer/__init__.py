"""See what a harvest control rule does to risk, catch and stability.

The names listed here are the public library. Each loads on first use, so that importing the
package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from engine import VERSION as __version__
from engine.basics.errors import InputError

if TYPE_CHECKING:
    from hcr_explorer.advising import *  # noqa: F403
    from hcr_explorer.comparing import *  # noqa: F403
    from hcr_explorer.extending import *  # noqa: F403
    from hcr_explorer.importing import *  # noqa: F403
    from hcr_explorer.mixed_fisheries import *  # noqa: F403
    from hcr_explorer.reference import *  # noqa: F403
    from hcr_explorer.scenarios import *  # noqa: F403
    from hcr_explorer.simulating import *  # noqa: F403
    from hcr_explorer.tuning import *  # noqa: F403

_NAMES_BY_MODULE = {
    "advising": ("advice_sheet", "advise", "choose_method", "from_life_history", "from_spict"),
    "comparing": ("compare", "report", "stress"),
    "extending": ("Advice", "Observed", "Rule", "parameter", "register_rule"),
    "importing": ("history", "import_files", "write_template"),
    "mixed_fisheries": ("flexibilities", "next_year"),
    "reference": ("reference_points",),
    "scenarios": ("Scenario", "keys", "load", "presets", "save", "show"),
    "simulating": ("Result", "metrics", "reproduce", "run", "simulate", "sweep"),
    "tuning": ("Infeasible", "tune"),
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

__all__ = ["InputError", "__version__", *_MODULE_OF]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
