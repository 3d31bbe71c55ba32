from engine.validation import study


def test_reproduce_says_which_findings_hold():
    steps = []
    found = study("garcia").reproduce(
        lambda done, total: steps.append((done, total)), iterations=20
    )
    holds = {finding.finding: finding.holds for finding in found.findings}
    assert holds["One fleet, ICES rule, landing obligation: F of hake is below Flower"] is True
    # The paper gives a gap of 15%, which no gap at all does not reproduce.
    gap = next(finding for finding in found.findings if "widest gap" in finding.finding)
    assert gap.published == "15%"
    assert gap.holds == (11.25 <= float(gap.ours.rstrip("%")) <= 18.75)
    assert found.notes[0].startswith(f"{sum(holds.values())} of these {len(holds)} findings hold")
    assert len(found.details["upper-bounds"]) == 24 * 3
    assert len(found.details["scenarios"]) == 32 * 4
    assert steps[-1] == (32, 32)
