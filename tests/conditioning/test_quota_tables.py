"""Quota shares from tables by fleet and by country. The expected shares are worked by hand."""

from pathlib import Path

import pandas as pd
import pytest

from engine.basics.errors import InputError
from engine.conditioning.choices import Account
from engine.conditioning.fleets import condition_fleets
from engine.conditioning.fleets_quotas import country_in, holders_of, shares_from_quotas
from engine.readers.fleet_tables import is_quotas, read_fleet_catch, read_quotas
from engine.readers.tables import read_table
from engine.scenarios.files import preset
from hcr_explorer.importing import imported

CATCH = """fleet,stock,catch
OTB_FR,mon.27.8,300
GNS_FR,mon.27.8,100
Spanish trawl,mon.27.8,400
Others,mon.27.8,200
"""


def table(text):
    return read_table(text.encode(), "table.csv")


def shares(quotas, catch=CATCH, kind="after-swaps", small=0.0):
    account = Account()
    fleets = condition_fleets(
        read_fleet_catch(table(catch)),
        None,
        {"mon.27.8": 1000},
        None,
        small,
        account,
        read_quotas(table(quotas)),
    )
    found = {name: fleet.shares(kind)["mon.27.8"] for name, fleet in fleets.items()}
    return found, " ".join(account.warnings)


@pytest.mark.parametrize(
    ("kind", "french", "spanish"),
    [("after-swaps", 0.48, 0.32), ("before-swaps", 0.72, 0.08), ("catch", 0.4, 0.4)],
)
def test_national_quotas_are_split_by_catch(kind, french, spanish):
    quotas = """stock,area,country,tonnes,adapted_tonnes
    ANF,7,FRA,500,200
    ANF,8,FRA,400,
    ANF,8,ESP,100,400
    ANF,7,NLD,50,50
    HKE,7,FRA,9000,9000"""
    found, warnings = shares(quotas, kind=kind)
    expected = {"OTB_FR": 0.75 * french, "GNS_FR": 0.25 * french, "Spanish trawl": spanish}
    assert found == pytest.approx(expected | {"Others": 0.2})
    assert "no quota for Others" in warnings
    assert "go to the others: NLD" in warnings


def test_a_country_column_places_fleets_and_small_fleets_keep_their_quota():
    catch = "fleet,country,stock,catch\nA,France,MON,990\nB,Spain,MON,10"
    found, _ = shares("country;stock;quota\nFR;MON;70\nES;MON;30", catch, small=0.05)
    assert found == pytest.approx({"A": 0.7, "OTHER_mon.27.8": 0.3})


@pytest.mark.parametrize("half", ["0.5", "50"])
def test_shares_are_taken_as_given_and_the_other_fleets_split_the_rest(half):
    found, _ = shares(f"Fleet,Stock,Quota share\notb_fr,MON,{half}\nGNS_FR,MON,0")
    expected = {"OTB_FR": 0.5, "GNS_FR": 0, "Spanish trawl": 1 / 3, "Others": 1 / 6}
    assert found == pytest.approx(expected)


def test_a_quota_of_zero_is_no_share_unless_all_are_zero():
    catches, holders = {("a", "cod"): 3, ("b", "cod"): 1}, {"a": ["a"], "b": ["b"]}
    assert shares_from_quotas(catches, {("a", "cod"): 0}, holders) == {
        ("a", "cod"): 0,
        ("b", "cod"): 1,
    }
    closed = shares_from_quotas(catches, dict.fromkeys(catches, 0), holders)
    assert closed == {("a", "cod"): 0.75, ("b", "cod"): 0.25}


def test_quotas_that_match_nothing_are_refused():
    with pytest.raises(InputError, match=r"No quota in table.csv matches .* the fleets Pots"):
        shares("fleet,stock,quota\nPots,MON,5")


def test_tonnes_are_quotas_only_in_a_table_that_says_so():
    vague = table("fleet,stock,tonnes\nA,MON,5")
    assert (is_quotas(vague, "Quotas 2024"), is_quotas(vague, "fleets")) == (True, False)
    both = table("fleet,stock,catch,quota\nA,MON,5,6")
    assert not is_quotas(both, "quotas")
    assert "are not used" in read_fleet_catch(both).remarks[0]


def test_units_in_headings_are_obeyed():
    catch = read_fleet_catch(
        table("Fleet,Stock,Landings (EUR),Landings (t),Discards_kg\nA,MON,9,5,600")
    )
    assert catch.mean([0]) == pytest.approx({("A", "all", "MON"): 5.6})
    quotas = read_quotas(table("Fleet,Stock,Quota (kt),Adapted quota (t)\nA,MON,2,1500"))
    assert [*quotas.before_swaps.mean([0]).values(), *quotas.mean([0]).values()] == [2000, 1500]
    with pytest.raises(InputError, match="not a clear weight"):
        read_fleet_catch(table("Fleet,Stock,Catch (Mt)\nA,MON,5"))


def test_a_name_holds_a_country_only_where_that_is_plain():
    names = ["IE_Otter_10<24m", "UKE_Static", "Chalutiers de fond", "FR-ES pairs", "OT7_SP"]
    assert list(map(country_in, names)) == ["IRL", "GBR", None, None, "ESP"]


def test_an_import_takes_a_table_of_quotas(tmp_path):
    quotas = tmp_path / "fleet-quota.csv"
    quotas.write_text(
        "Fleet,Stock,Quota\nTrawlers,flatfish,10\nBeamers,flatfish,30\nNetters,flatfish,60"
    )
    scenario = imported([Path(__file__).parents[2] / "examples/fleets", quotas], {}).scenario
    assert scenario.fleets["Netters"].quota_share == pytest.approx(
        {"flatfish": 0.6, "roundfish": 0.32}, rel=1e-3
    )
    assert scenario.fleet.trace_share == 0.01


@pytest.mark.parametrize(
    ("kind", "column"), [("after-swaps", "adapted_tonnes"), ("before-swaps", "tonnes")]
)
def test_the_biscay_fleets_hold_the_national_quotas_of_2017(shared, kind, column):
    rows = pd.read_csv(shared / "data/quotas/national_quotas.csv")
    rows = rows.query("year == 2017 and area in ['07.', '571214', '8ABDE.']")
    rows = rows.replace({"stock": {"ANF": "MON", "LEZ": "MEG"}})
    quotas = rows.groupby(["country", "stock"])[column].sum().to_dict()
    fleets = preset("biscay-multi-fleet").fleets

    def held(kind):
        return {(name, s): x for name, f in fleets.items() for s, x in f.shares(kind).items()}

    holders = holders_of(fleets, set(rows["country"]), {})
    expected = shares_from_quotas(held("catch"), quotas, holders)
    assert held(kind) == pytest.approx(expected, rel=1e-5)
