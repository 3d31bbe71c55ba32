"""A stock with the settings of a recorded EqSim run, and what that run found."""

import json
from pathlib import Path

import hcr_explorer as hcr

_CURVES = {
    "Ricker": "ricker",
    "Segreg": "segmented",
    "SegregBlim": "segmented-blim",
    "Bevholt": "beverton-holt",
}
_READ = {
    "fp05": ("error_trigger", "F05"),
    "fmsy": ("error_notrigger", "Fmsy_median_landings"),
    "flower": ("error_notrigger", "Flower"),
    "fupper": ("error_notrigger", "Fupper"),
    "flim": ("noerror_notrigger", "F50"),
}


def eqsim_scenario(folder: Path) -> tuple[hcr.Scenario, dict[str, float]]:
    """The expected values are means over EqSim's two seeds."""
    record = json.loads((folder / "expected.json").read_text("utf-8"))
    given, runs = record["settings"], record["runs"]
    settings = {
        "stock.fmsy": 0.1,  # any value spares the import its own search
        "stock.recruitment.curves": [_CURVES[name] for name in given["models"]],
        "stock.recruitment_years": [y + given["recruitment_lag"] for y in given["sr_ssb_years"]],
        "stock.biology_years": given["bio_years"],
        "stock.selectivity_years": given["sel_years"],
        "reference.f_error": given["Fcv"],
        "reference.f_autocorrelation": given["Fphi"],
        "reference.ssb_error": given["SSBcv"],
    }
    if given["fixed_break"]:
        settings["stock.recruitment.fixed_break"] = given["fixed_break"]
    if not given["rhologRec"]:
        settings["stock.recruitment.autocorrelation"] = 0
    expected = {
        name: sum(seed[key] for seed in runs[run].values()) / len(runs[run])
        for name, (run, key) in _READ.items()
    }
    return hcr.import_files(sorted(folder.glob("*.csv")), settings), expected
