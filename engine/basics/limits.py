"""Size limits on what is simulated. They sit well above real use and bound time and memory."""

MAX_ITERATIONS = 100_000
MAX_YEARS = 500
MAX_AGES = 200
MAX_STOCKS = 100
MAX_FLEETS = 300
MAX_METIERS = 3_000
MAX_CELLS = 10_000
MAX_SCENARIO_BYTES = 5_000_000
MAX_TONNES = 1e12
# In one list or table of a scenario.
MAX_ITEMS = 10_000
# In a request or a workshop file. Parsed, each takes some 80 bytes, though it may be sent in two.
_MAX_JSON_VALUES = 3_000_000

# Iterations x years x stocks: each of these costs about 100 bytes while a run is summarised.
MAX_STOCK_YEARS = 10_000_000
# Iterations x years x stocks x fleets: about 16 bytes each.
MAX_FLEET_YEARS = 40_000_000


def too_many_values(json: bytes) -> bool:
    return sum(map(json.count, (b",", b"[", b"{"))) > _MAX_JSON_VALUES
