"""The environment variables that configure the product. A mistyped one gets one message."""

import os
import re

from engine.basics.errors import InputError, suggest

# The lowest and the highest value of each whole number.
_NUMBERS = {
    "HCR_CACHE_MB": (0, 10**9),
    "HCR_MAX_ITERATIONS": (1, 10**9),
    "HCR_MAX_JOBS": (1, 1000),
    "HCR_MEMORY_MB": (100, 10**9),
    "HCR_PORT": (0, 65535),
    "HCR_THREADS": (1, 10_000),
    "HCR_WORKERS": (1, 64),
}
_TEXTS = ("CACHE_DIR", "HOST", "PATH_PREFIX", "PUBLIC_URL", "ROOMS", "ROOMS_DIR")
_WHOLE = re.compile(r"[0-9]{1,12}|[0-9]{1,3}([,_ ][0-9]{3}){1,3}")
_ON, _OFF = ("", "on", "1", "true", "yes"), ("off", "0", "false", "no")


def whole_number(name: str, default: int) -> int:
    """Thousands may be separated, as in 10,000."""
    if not (text := os.environ.get(name, "").strip()):
        return default
    low, high = _NUMBERS[name]
    if _WHOLE.fullmatch(text) and low <= (value := int(re.sub("[,_ ]", "", text))) <= high:
        return value
    span = f"from {low} up" if high >= 10**9 else f"from {low} to {high:,}"
    raise InputError(f"{name} must be a whole number {span} (got '{text[:40]}').")


def rooms_are_on() -> bool:
    text = os.environ.get("HCR_ROOMS", "").strip().lower()
    if text not in _ON + _OFF:
        raise InputError(f"HCR_ROOMS must be on or off (got '{text[:40]}').")
    return text in _ON


def path_prefix() -> str:
    """Such as "/hcr", or "" for none."""
    text = os.environ.get("HCR_PATH_PREFIX", "").strip()
    if re.search(r"://|[\s?#\"<>\\]", text):
        raise InputError(f"HCR_PATH_PREFIX must be a path, such as /hcr (got '{text[:40]}').")
    return f"/{text.strip('/')}".rstrip("/")


def check_environment() -> list[str]:
    """Raise for a bad value now, not at a visitor's request. Gives a warning for each odd name."""
    for name in _NUMBERS.keys() - {"HCR_PORT", "HCR_WORKERS"}:  # flags may replace these two
        whole_number(name, 0)
    rooms_are_on()
    path_prefix()
    known = sorted([*_NUMBERS, *(f"HCR_{name}" for name in _TEXTS)])
    unknown = [name for name in os.environ if name.upper().startswith("HCR_") and name not in known]
    return [f"{name} is not a setting. {suggest(name.upper(), known)}" for name in unknown]
