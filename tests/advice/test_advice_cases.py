"""Real stocks, from their files as saved, against the results of ICES's own tools."""

import json

import pytest

from engine.advice.rounding import ices_round
from hcr_explorer.cli import main

NAMES = {
    "A": "previous_advice",
    "index_A": "index_a",
    "index_A_years": "index_a_years",
    "index_B": "index_b",
    "index_B_years": "index_b_years",
    "I": "index_a",
    "I_last": "latest_index",
    "Iloss": "iloss",
    "Iloss_year": "iloss_year",
    "w": "trigger_multiple",
    "Itrigger": "itrigger",
    "Lc": "lc",
    "Lmean": "mean_length",
    "Lmean_year": "length_year",
    "LFM": "reference_length",
    "HR_target": "harvest_rate",
    "HR_years": "harvest_rate_years",
    "stability_clause_applied": "clause_applied",
    "rule": "method",
} | {name: name for name in ("r", "f", "b", "m", "advice_before_clause", "advice", "landings")}

VIGNETTE = "cat3advice_ple.27.7e_2022"
PLAICE = "--index ple7e_idx.csv --catch ple7e_catch.csv --lengths ple7e_length.csv"
RFB, CHR = f"rfb {PLAICE} k=0.1", f"chr {PLAICE} reference_length=330"
LOW = f"iloss={2 / 1.4}"
SEVEN_H = "rfb --index idx.csv --catch advice_history.csv linf=467 k=0.18 iloss_year=2005"
SEVEN_H += " lc_method=mean lc_years=2017-2021 discard_rate=0.35"
TUNED = "recent_years=2 harvest_rate_years=2003-2023 harvest_rate_multiplier=0.66 multiplier=1"
TUNED += " iloss_year=2007 trigger_multiple=3.7 discard_survival=0.5 discard_rate_years=2012-2023"

CASES = [
    (VIGNETTE, "rfb", f"{RFB} reference_length=344.25 discard_rate=0.27"),
    (VIGNETTE, "rfb_with_estimated_Lc_in_LFM", f"{RFB} linf=585 discard_rate=0.27"),
    (VIGNETTE, "rb", f"rb {PLAICE} discard_rate=0.27"),
    (VIGNETTE, "chr", f"{CHR} discard_rate=0.27"),
    (VIGNETTE, "with_Itrigger_2/rfb", f"{RFB} reference_length=344.25 {LOW}"),
    (VIGNETTE, "with_Itrigger_2/rb", f"rb {PLAICE} {LOW}"),
    (VIGNETTE, "with_Itrigger_2/chr", f"{CHR} {LOW}"),
    (VIGNETTE, "with_other_previous_advice/chr_A_500", f"{CHR} previous_advice=500"),
    (VIGNETTE, "with_other_previous_advice/chr_A_1000", f"{CHR} previous_advice=1000"),
    (
        "rfb_ple.27.7e_2022_raw",
        "rfb",
        "rfb --index FSP7e.csv --catch advice_history.csv --lengths derived_length.csv linf=585 "
        "k=0.11 index_column=2:8 advice_column=advice_catch_stock discard_rate=0.2671693",
    ),
    ("rfb_ple.27.7h-k_2024", "rfb", f"{SEVEN_H} --lengths length_data.csv"),
    ("rfb_ple.27.7h-k_2024", "rfb", f"{SEVEN_H} --lengths length_by_fleet.csv"),
    ("chr_ple.27.7e_2024", "chr", f"chr --index ple7e_WKBPLAICE.csv {TUNED}"),
    (
        "chr_ple.27.7e_2024",
        "chr",
        f"chr --index FSP_biomass.csv --catch advice_history.csv {TUNED} "
        "index_column=WAAge2:WAAge8 catch_column=ICES_catch_stock advice_column=advice_catch_stock "
        "discards_column=ICES_discards_stock advice_landings_column=advice_landings_stock",
    ),
    (
        "rb_hom.27.3a4bc7d_2021",
        "rb",
        "rb --index summary_table_assessment_2021.csv previous_advice=14014",
    ),
    ("rb_rjm.27.3a47d_2015", "rb", "rb --index derived_index.csv --catch catch.csv"),
    (
        "rb_rjm.27.3a47d_2015",
        "rb",
        "rb --index surveys_all.csv --catch catch.csv index_column=IBTS1,IBTS3,UKBTS3 "
        "index_combine=standardised-mean index_years=1993-2014",
    ),
    (
        "rb_rjn.27.9a_2023",
        "rb",
        "rb --index ARSA_indices.csv --catch rjn.27.9a_landings.csv index_column=Q4_B_kg "
        "index_years=2001-2022",
    ),
]


@pytest.fixture
def case(shared, monkeypatch, capsys):
    """Enter a case's folder, and return its expected values and a way to run the command."""

    def run(line):
        words = [f"--set={word}" if "=" in word else word for word in line.split()]
        assert main(["advise", *words, "--format", "json"]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    def enter(name):
        folder = shared / "data" / "ices-advice" / name
        monkeypatch.chdir(folder)
        return json.loads((folder / "expected.json").read_text()), run

    return enter


def close(value):
    return pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(("folder", "part", "line"), CASES, ids=[f"{c[0]}:{c[1]}" for c in CASES])
def test_every_component_matches(case, folder, part, line):
    expected, run = case(folder)
    for key in part.split("/"):
        expected = expected[key]
    found = run(line)
    found["previous_advice"] = found.get("previous_dead_advice", found["previous_advice"])
    wanted = {NAMES[name]: value for name, value in expected.items() if name in NAMES}
    assert len(wanted) > 12
    for name, value in wanted.items():
        assert found[name] == (close(value) if isinstance(value, float) else value), name
    if expected["change_pct"] is not None:
        assert 100 * found["change"] == close(expected["change_pct"])
    if expected.get("discard_survival_pct"):
        assert found["dead_advice"] == close(expected["advice_dead"])
        assert found["discards"] == close(expected["discards"])


def test_length_options_match(case):
    expected, run = case(VIGNETTE)
    variants, rfb = expected["variants"], f"{RFB} linf=585"
    for width, lc in variants["Lc_pooled_by_bin_width"].items():
        assert run(f"{rfb} length_bin={width}")["lc"] == lc
    assert run(f"{rfb} lc_method=mean")["lc"] == variants["Lc_mean_of_annual_2017_2021"]
    for year in ("2014", "2021"):
        lc = expected["series"]["Lc_by_year"][year]
        one_year = f"{rfb} length_year={year}"
        assert run(f"{one_year} lc_method=by-year")["lc"] == lc
        above = run(f"{one_year} include_lc=false")
        assert above["mean_length"] == close(variants["Lmean_excluding_Lc"][year])
        wider = run(f"{one_year} length_bin=20")
        assert wider["mean_length"] == close(variants["Lmean_20mm_bins"][year])


def test_mean_catch_and_mean_landings_differ(case):
    _, run = case(VIGNETTE)
    line = f"rb {PLAICE} reference_catch=mean-catch"
    assert run(line)["previous_advice"] == close(1864.66666667)
    assert run(f"{line} catch_column=landings")["previous_advice"] == close(1500.33333333)


def test_lengths_of_one_area_without_a_year(case):
    expected, run = case("rb_hom.27.3a4bc7d_2021")
    found = run(
        "rfb --index summary_table_assessment_2021.csv --lengths NSHM_LF_area_2020.csv "
        "previous_advice=14014 linf=40 numbers_column=27.7.d"
    )
    lengths = expected["length_2020_area_27.7.d"]
    assert (found["lc"], found["mean_length"]) == (lengths["Lc"], close(lengths["Lmean"]))


@pytest.mark.parametrize("file", ["2023_Summaryplots.xlsx", "derived_summary.csv"])
def test_anchovy(case, file):
    expected, run = case("1o2_ane.27.9aS_2023")
    expected, data = expected["recomputed"], f"--index {file} index_column=SSByearly"
    found = run(f"one-over-two {data} previous_advice=1694")
    assert found["r"] == close(expected["ratio"])
    assert found["itrigger"] == close(expected["Istat_1989_2023_sample_sd"])
    assert found["advice"] == close(expected["advice_1_over_2"])
    found = run(f"chr-short-lived {data} harvest_rate=0.5 itrigger=1226.13")
    assert found["advice"] == close(expected["advice_constant_harvest_rate"])


@pytest.mark.parametrize("method", ["chr-short-lived", "chr multiplier=1"])
def test_sprat(case, method):
    expected, run = case("chr-shortlived_spr.27.7de_2026")
    found = run(f"{method} --index index.csv harvest_rate=0.0857 itrigger=11527.9")
    assert found["advice"] == close(expected["recomputed"]["advice"])


def test_rounding_matches(case):
    expected, _ = case("cat3advice_edge_cases")
    pairs = expected["ices_rounding"]
    assert [ices_round(pair["value"]) for pair in pairs] == [pair["rounded"] for pair in pairs]
