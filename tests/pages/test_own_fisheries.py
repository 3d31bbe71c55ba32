from callbacks.own_fisheries import with_fishery
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values


def test_a_taken_name_is_numbered_and_the_same_fishery_is_kept_once():
    first = preset("halibut-sporadic")
    kept, _ = with_fishery(first, {})
    assert with_fishery(first, kept) == (kept, "halibut-sporadic")
    both, name = with_fishery(with_values(first, {"seed": 99}), kept)
    assert name == "halibut-sporadic (2)"
    assert (both["halibut-sporadic"], both[name]["seed"]) == (kept["halibut-sporadic"], 99)
