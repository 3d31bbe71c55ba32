"""`python -m benchmarks [NAME ...]` prints every figure that the docs state."""

import os
import sys
import tempfile

from benchmarks.measuring import Figure
from engine.basics.discovery import modules_of


def _line(figure: Figure) -> str:
    bounds = {"at least": figure.at_least, "at most": figure.at_most}
    target = " and ".join(f"{words} {x:g}" for words, x in bounds.items() if x is not None)
    missed = "" if figure.met else " (missed)"
    value = f"{figure.value:,.0f}" if figure.value >= 100 else f"{figure.value:.3g}"
    return f"| {figure.name} | {value} {figure.unit} | {target}{missed} |"


def main(names: list[str]) -> None:
    known = {
        module.__name__.split(".")[-1]: module
        for module in modules_of("benchmarks")
        if hasattr(module, "measure")
    }
    if unknown := set(names) - set(known):
        sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    print("| Figure | Measured | Target |\n|---|---|---|")
    for name in names or known:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty_cache:
            os.environ["HCR_CACHE_DIR"] = empty_cache
            print(*map(_line, known[name].measure()), sep="\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
