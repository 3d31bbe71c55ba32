import base64
import json
import zlib
from pathlib import Path

import pytest

from components.pages.workshop.discussion import fingerprint, was_run
from components.pages.workshop.options import Options
from engine.basics.errors import InputError
from engine.scenarios.files import preset, preset_names, to_table
from engine.scenarios.keys import with_values
from engine.workshop.candidates import Candidate
from engine.workshop.formats import MAX_BYTES, Workshop, from_file, from_link, to_file, to_link

SAMPLES = Path(__file__).parents[1] / "formats"
FILE = (SAMPLES / "workshop-1.json").read_bytes()
LINK = (SAMPLES / "workshop-link-1.txt").read_text().strip()


def packed(text):
    return "1." + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def test_the_samples_of_format_1_still_open():
    workshop = from_file(FILE)
    rules = {c.name: (c.scenario.rule.name, c.scenario.rule.ftarget) for c in workshop.shortlist}
    assert rules == {"Plan actuel é": ("ices", 0.05), "Surplus": ("escapement", 0.2)}
    assert workshop.fisheries["My halibut"].stock["halibut"].blim == 40_000
    assert Options(**workshop.view).groups[0].weights == {"catch": 7, "risk": 3}
    assert from_link(LINK) == Workshop(workshop.shortlist, workshop.fisheries)


def test_the_samples_of_format_2_still_open():
    workshop = from_file((SAMPLES / "workshop-2.json").read_bytes())
    assert [(c.name, c.first_name, c.proposer) for c in workshop.shortlist] == [
        ("Today", "", ""),
        ("Gentle", "Pêcheurs", "Pêcheurs"),
    ]
    accepted, dismissed, points, approval = workshop.minutes
    assert (accepted.settings, dismissed.outcome) == ({"rule.ftarget": 0.04}, "dismissed")
    assert [(g.name, g.weights["catch"]) for g in points.weighing([])] == [
        ("Pêcheurs", 7),
        ("Divers", 0),
    ]
    assert [approval.total(choice) for choice in approval.choices] == [1, 2]
    link = (SAMPLES / "workshop-link-2.txt").read_text().strip()
    assert from_link(link) == Workshop(workshop.shortlist, minutes=workshop.minutes)


def test_a_chart_that_format_1_had_drawn_is_drawn_again():
    assert was_run("0a1b2c3d", {"scenario": "with settings that format 1 did not have"})
    assert not was_run("", {})
    assert not was_run(fingerprint({"vary": 1}), {"vary": 2})


def test_a_chart_is_remembered_when_a_release_adds_settings():
    def asked(values=None, unknown=()):
        table = to_table(with_values(preset("halibut-sporadic"), values or {}))
        for name in unknown:
            del table["observation"][name]
        stresses = {"recruitment": 0.1} | ({} if unknown else {"other_period": True})
        return fingerprint({"scenario": table, "stresses": stresses})

    assert asked(unknown=["start_is_assessed"]) == asked()
    changes = [{}, {"seed": 9}, {"rule.name": "no-fishing"}, {"rule.name": "constant-f"}]
    assert len(set(map(asked, changes))) == len(changes)


def test_every_preset_survives_a_file_and_a_link():
    shortlist = tuple(
        Candidate(name, preset(name), "/x", name, {"a": 1}) for name in preset_names()
    )
    workshop = Workshop(shortlist, {"Mine": shortlist[0].scenario})
    assert from_file(to_file(workshop).encode()) == workshop
    assert from_link(to_link(workshop)) == workshop


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_opens_however_an_editor_saved_it(encoding):
    assert from_file(FILE.decode().replace("\n", "\r\n").encode(encoding)) == from_file(FILE)


def test_a_link_that_is_cut_or_altered_anywhere_is_refused():
    for place in range(0, len(LINK) - 1, 37):
        altered = LINK[:place] + ("A" if LINK[place] != "A" else "B") + LINK[place + 1 :]
        for link in (LINK[:place], altered):
            with pytest.raises(InputError, match="damaged or cut off"):
                from_link(link)


def changed(**parts):
    return json.dumps(json.loads(FILE) | parts).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FILE[:900], "damaged or cut off"),
        (b"", "not a workshop file"),
        (b"year,catch\n2020,5\n", "not a workshop file"),
        (b"PK\x03\x04\x00\x00", "not a workshop file"),
        (b"[" * 100_000, "not a workshop file"),
        (changed(format=3, shortlist="another shape"), "newer format 3.*Upgrade"),
        (changed(format="1"), "no format number"),
        (changed(shortlist={}), "damaged"),
        (changed(minutes=[{"kind": "points"}]), "record of the meeting cannot be used"),
        (changed(shortlist=[5]), "no scenario"),
        (changed(shortlist=json.loads(FILE)["shortlist"][:1] * 2), "same name"),
        (changed(fisheries={"Cod": []}), "fishery 'Cod' cannot be used"),
        (FILE.replace(b'"ftarget": 0.2', b'"ftarget": NaN'), "'Surplus'.*rule.ftarget"),
    ],
    ids=range(13),
)
def test_a_bad_file_names_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        from_file(content)


def test_a_newer_link_asks_for_an_upgrade():
    with pytest.raises(InputError, match=r"newer format 3.*Upgrade"):
        from_link("3" + LINK[1:])


def test_a_link_cannot_unpack_to_more_than_the_limit():
    repeated = {
        "shortlist": [{"scenario": dict.fromkeys("abcdefghijk", 0)}],
        "fisheries": {},
        "parts": ["x" * (MAX_BYTES // 10)],
    }
    for text in (" " * (2 * MAX_BYTES), json.dumps(repeated)):
        with pytest.raises(InputError, match="over the limit of 20 MB"):
            from_link(packed(text))
