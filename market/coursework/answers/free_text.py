"""The pairs in an answer's prose, if there is no doubt that they are what it says.

The names in each sentence are paired off by what stands between them. The answer is then refused
unless every name is accounted for, and nothing casts doubt on it.
"""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice, pairwise

from market.coursework.answers import phrases
from market.coursework.answers.sentences import NAME, Mention, Names, Sentence, sentences_in
from market.errors import MarketError, joined, quoted, suggest
from market.files.notation.lines import Line
from market.files.words import side_called, words_of
from market.problem.market import Market
from market.problem.matching import Matching, as_matching
from market.problem.side import Name, Pair

_NUMBERED_NAME = re.compile(r"(?<!\w)(?P<letters>[^\W\d_]+)_?\d{1,3}(?!\d)")  # m9 or m_9
# An item that is written as a pair is, but has no names: "bbo-eml" or "(bbo, eml)".
_LIKE_A_PAIR = re.compile(
    r"""
    (?: ^ | (?<=[,;(]) ) \s*
    (?P<one> \w+ ) \ ? (?P<link> [-\u2013→:,] | -> | \bgets\b | \bwith\b ) \ ? (?P<two> \w+ )
    \s* (?= $ | [,;.)] )
    """,
    re.VERBOSE,
)
_WORD_AFTER_A_DASH = re.compile(r" ?[-\u2013→]>? ?(\w+)")
_WORD_BEFORE_A_DASH = re.compile(r"\b(\w+)[-\u2013→]$")
_NAMES_TO_SPELL_CHECK = 1000  # of each side
_LEAST_LIKENESS = 0.65  # of a misspelt name to the right one, from 0 to 1
_MOST_WORDS_IN_A_SIGNATURE = 6


@dataclass(frozen=True)
class FoundPair:
    """A pair in an answer."""

    man: Name
    woman: Name
    sentence: Sentence
    after: str  # the text that follows it, up to the next name


def matching_in_text(market: Market, lines: list[Line]) -> Matching:
    """Return the one matching that an answer gives, or refuse the answer."""
    found = find_pairs(market, lines)
    for pair in found:
        if phrases.SHORT_FOR_A_NAME.match(pair.after):
            raise pair.sentence.fault("a number stands where a name might. Write names in full.")
    matching = as_one_matching(market, found)
    if matching.unmatched["men"]:
        for sentence in sentences_in(market, lines):
            rest = phrases.THE_REST.search(sentence.text)
            if rest and not phrases.ANYBODY_ALONE.search(sentence.text):
                raise sentence.fault(f"{quoted(rest[0])} leaves some of the pairs to be guessed.")
    return matching


def find_pairs(market: Market, lines: list[Line]) -> list[FoundPair]:
    """Return an answer's pairs in order. Refuse it if there are none, or any is in doubt."""
    sentences = sentences_in(market, lines)
    refuse_unknown_names(market, sentences)
    if len(sentences) > 1 and _is_a_signature(sentences[0]):
        sentences = sentences[1:]

    pairings = [SentencePairs(market, sentence) for sentence in sentences]
    pairs = [pair for pairing in pairings for pair in pairing.pairs]
    for pairing in pairings:
        _refuse_loose_names(market, pairing)
    if not pairs and not any(pairing.alone for pairing in pairings):
        raise MarketError("no pairs were found. Write each as two names with a hyphen between.")
    refuse_doubts(sentences, [pairing.sentence for pairing in pairings if pairing.pairs])
    if market.women.capacities.max(initial=0) > 1:
        _refuse_strangers_on_lists(market, pairings)
    _refuse_two_styles(pairings)
    _refuse_pairs_of_strangers(pairings)
    _refuse_partners_of_the_alone(pairings, pairs)
    _refuse_an_unclear_order(sentences)
    return pairs


def as_one_matching(market: Market, found: list[FoundPair]) -> Matching:
    """Return the pairs as a matching. A later sentence may say a pair again, in words."""
    first_said: dict[Pair, Sentence] = {}
    for pair in found:
        earlier = first_said.get((pair.man, pair.woman))
        is_in_words = len(words_of(pair.sentence.text)) > 1
        if earlier is pair.sentence or (earlier and not is_in_words):
            both = f"{quoted(pair.man)} and {quoted(pair.woman)}"
            raise pair.sentence.fault(f"the pair {both} appears twice.")
        first_said[pair.man, pair.woman] = pair.sentence
    return as_matching(market, list(first_said))


def without_signature(market: Market, lines: list[Line], author: str) -> list[Line]:
    """Return the lines without any that has only the author's name, which may look like a pair."""
    own_words = set(words_of(author))
    kept = []
    for line in lines:
        words = set(words_of(line.text))
        is_signature = len(words) > 1 and words <= own_words
        # Finding names is slow in a large market, and few lines come this far.
        if not is_signature or len(Names(market).in_line(line).names) > 1:
            kept.append(line)
    return kept


def _is_a_signature(first: Sentence) -> bool:
    """Whether the first line is such as "Ida Roe", in a market that has an ida."""
    if len(first.names) != 1 or len(first.text.split()) > _MOST_WORDS_IN_A_SIGNATURE:
        return False
    before, after = first.gaps
    has_a_surname = re.match(r" [^\W\d]", after) is not None and after[1].isupper()
    return has_a_surname or before.strip().casefold() == "name:"


class SentencePairs:
    """A sentence's `pairs`, those whom it calls `alone`, and the names that are left `loose`.

    Names go by their index in the sentence. The *link* i joins names i and i + 1. Surer links are
    used first, so in `m1-w1 and m2-w2` the dashes make the pairs, and "and" finds nobody left to
    join.
    """

    def __init__(self, market: Market, sentence: Sentence) -> None:
        self.sentence = sentence
        self._market = market
        self._names = sentence.names
        self._gaps = sentence.gaps
        self._free = set(range(len(self._names)))
        self._pairs: list[tuple[int, int]] = []
        self.alone: list[Mention] = []

        sure_links = self._sure_links()
        self._pair_off(sure_links)
        self._find_the_alone()
        self._add_partners(sure_links)
        self.sure_pairs = len(self._pairs)
        # "w1 and m2 are better off" makes no pair.
        self.is_about_gains = any(
            words.search(sentence.text) for words in (phrases.BETTER_OFF, phrases.WORSE_OFF)
        )
        if not self.is_about_gains:
            for link_words in (phrases.LOOSE_LINK, phrases.COMMA_LINK):
                links = self._loose_links(link_words)
                self._pair_off(links)
                self._add_partners(links)

        self.pairs = [self._found(one, two) for one, two in sorted(self._pairs)]
        self.loose = sorted(self._free)

    def _sure_links(self) -> list[int]:
        """Return the links such as `m1-w1` and `(m1, w1)`."""
        links: list[int] = []
        for link in range(len(self._names) - 1):
            is_joined = phrases.SURE_LINK.fullmatch(self._gaps[link + 1])
            if not is_joined and not self._in_brackets(link):
                continue
            if link - 1 in links:
                name = quoted(self._names[link].typed)
                raise self.sentence.fault(f"{name} is joined to the names on both sides of it.")
            links.append(link)
        return links

    def _in_brackets(self, link: int) -> bool:
        before, between, after = self._gaps[link : link + 3]
        within = phrases.WITHIN_A_PAIR.fullmatch(between)
        if not within or not phrases.OPENS_A_PAIR.search(before):
            return False
        one, two = self._names[link : link + 2]
        are_two_of_a_side = _same_side(one, two) and one.typed != two.typed
        if are_two_of_a_side and before.strip() != "(":  # a set, as in `oak: {ann, bob}`
            return False
        return bool(within["set"] or phrases.CLOSES_A_PAIR.match(after))

    def _loose_links(self, link_words: re.Pattern[str]) -> list[int]:
        """Return the links between free names, such as the first and last of `m1 w1 m2 w2`."""
        possible = []
        for link in range(len(self._names) - 1):
            one, two = self._names[link : link + 2]
            are_free = {link, link + 1} <= self._free
            is_linked = link_words.fullmatch(self._gaps[link + 1])
            if are_free and is_linked and _on_opposite_sides(one, two):
                possible.append(link)

        links = []
        for chain in _chains(possible):
            last_name = quoted(self._names[chain[-1] + 1].typed)
            if len(chain) % 2 == 0:
                raise self.sentence.fault(f"it is not clear who goes with whom, up to {last_name}.")
            if not phrases.AFTER_A_LOOSE_PAIR.match(self._gaps[chain[-1] + 2]):
                raise self.sentence.fault(f"it is not clear what is said of {last_name}.")
            links += chain[::2]
        return links

    def _pair_off(self, links: list[int]) -> None:
        for link in links:
            one, two = self._names[link : link + 2]
            self._free -= {link, link + 1}
            if not _same_side(one, two):
                self._pairs.append((link, link + 1))
            elif (one.man, one.woman) == (two.man, two.woman):  # (ida, ida)
                self.alone.append(one)
            else:
                both = f"{quoted(one.typed)} and {quoted(two.typed)}"
                raise self.sentence.fault(f"{both} are not one from each side.")

    def _find_the_alone(self) -> None:
        """Take those who are said to have nobody, as in `m3 and w2 are unmatched`."""
        for index, name in enumerate(self._names):
            said_after = phrases.ALONE_AFTER.match(self._gaps[index + 1])
            if index not in self._free:
                if said_after and said_after["verb"] and name not in self.alone:
                    raise self.sentence.fault(f"{quoted(name.typed)} is both alone and in a pair.")
                continue
            if said_after:
                group = [index]
                is_plural = phrases.PLURAL_VERB.search(said_after["verb"] or "")
                if is_plural or (not said_after["verb"] and "and" in self._gaps[index]):
                    group += self._listed_with(index, step=-1)
            elif phrases.ALONE_BEFORE.search(self._gaps[index]):
                group = [index, *self._listed_with(index, step=1)]
            else:
                continue
            self._free -= set(group)
            self.alone += [self._names[member] for member in group]

    def _listed_with(self, index: int, step: int) -> list[int]:
        """Return the free names that go on a list with this one, to its right or to its left."""
        listed = []
        while index + step in self._free:
            gap = self._gaps[max(index, index + step)]
            if not phrases.BETWEEN_LISTED_NAMES.fullmatch(gap):
                break
            index += step
            listed.append(index)
        return listed

    def _add_partners(self, links: list[int]) -> None:
        """Give somebody with several places the rest of a list, as in `oak: ann, bob`."""
        added: dict[int, int] = {}  # each name, with whom it joins
        for link in links:
            on_the_right = self._more_partners(link, first_partner=link + 1)
            on_the_left = self._more_partners(link + 1, first_partner=link)
            are_claimed = not added.keys().isdisjoint(on_the_left)
            if are_claimed or (on_the_left and on_the_right):
                name = quoted(self._names[on_the_left[0]].typed)
                raise self.sentence.fault(f"it is not clear whom {name} goes with.")
            added |= dict.fromkeys(on_the_right, link)
            added |= dict.fromkeys(on_the_left, link + 1)
        for index, partner in added.items():
            self._free.remove(index)
            self._pairs.append((min(index, partner), max(index, partner)))

    def _more_partners(self, index: int, first_partner: int) -> list[int]:
        person = self._names[index]
        if not _on_opposite_sides(person, self._names[first_partner]) or self._places(person) < 2:
            return []
        partners = []
        for other in self._listed_with(first_partner, step=first_partner - index):
            if not _on_opposite_sides(person, self._names[other]):
                break
            partners.append(other)
        return partners

    def _places(self, person: Mention) -> int:
        if person.man is not None:
            return self._market.men.capacity(person.man)
        assert person.woman is not None
        return self._market.women.capacity(person.woman)

    def _found(self, one: int, two: int) -> FoundPair:
        """Return a pair by name. If it could be either way round, the man is the first."""
        first = self._names[one]
        second = self._names[two]
        if first.man is None or second.woman is None:
            first, second = second, first
        assert first.man is not None and second.woman is not None
        return FoundPair(first.man, second.woman, self.sentence, after=self._gaps[two + 1])


def _same_side(one: Mention, two: Mention) -> bool:
    """Whether two names cannot be a man's and a woman's."""
    both_men = one.woman is None and two.woman is None
    both_women = one.man is None and two.man is None
    return both_men or both_women


def _on_opposite_sides(one: Mention, two: Mention) -> bool:
    """Whether one name is surely a man's, and the other surely a woman's."""
    man_first = one.woman is None and two.man is None
    woman_first = one.man is None and two.woman is None
    return man_first or woman_first


def _chains(links: list[int]) -> list[list[int]]:
    """Return the runs of links that follow one another: [0, 1, 2, 5] has [0, 1, 2] and [5]."""
    chains: list[list[int]] = []
    for link in links:
        if chains and chains[-1][-1] == link - 1:
            chains[-1].append(link)
        else:
            chains.append([link])
    return chains


def refuse_denials(market: Market, lines: list[Line]) -> None:
    """Refuse text that casts doubt on whatever it names, outside its comments."""
    said = [line for line in lines if not line.text.startswith("# ")]
    sentences = sentences_in(market, said)
    with_both_sides = [sentence for sentence in sentences if sentence.names_both_sides]
    refuse_doubts(sentences, with_both_sides)


def refuse_doubts(sentences: list[Sentence], with_the_answer: list[Sentence]) -> None:
    """Refuse an answer that is denied or hedged where it stands, or is taken back anywhere."""
    near_the_answer = list(with_the_answer)
    for above, below in pairwise(sentences):
        is_a_heading = not above.names and not above.text.endswith((".", "!"))
        if is_a_heading and below in with_the_answer:
            near_the_answer.append(above)
            if phrases.ALONE_HEADING.fullmatch(above.text):
                raise below.fault("it is not clear whether these are pairs, or are unmatched.")

    for sentence in sentences:
        text = phrases.HARMLESS.sub(" ", sentence.text)
        doubt = phrases.SECOND_THOUGHTS.search(text)
        if not doubt and sentence in near_the_answer:
            doubt = phrases.DOUBT.search(text)
        if doubt:
            raise sentence.fault(f"{quoted(doubt[0])} leaves the answer in doubt.")


def refuse_unknown_names(market: Market, sentences: list[Sentence]) -> None:
    """Refuse w9 where the women are w1 to w4, and a pair in which both names are misspelt."""
    known = _some_names(market)
    spellings = [str(name).casefold() for name in known]
    numbered = [_NUMBERED_NAME.fullmatch(spelling) for spelling in spellings]
    prefixes = {name["letters"] for name in numbered if name}
    for sentence in sentences:
        for word in _NUMBERED_NAME.finditer(sentence.text):
            if word["letters"].casefold() in prefixes:
                raise _nobodys_name(sentence, word[0], known)
        for item in _LIKE_A_PAIR.finditer(sentence.text):
            words = [item["one"].casefold(), item["two"].casefold()]
            if all(get_close_matches(word, spellings, cutoff=_LEAST_LIKENESS) for word in words):
                raise _nobodys_name(sentence, item["one"], known)


def _some_names(market: Market) -> list[Name]:
    men = islice(market.men, _NAMES_TO_SPELL_CHECK)
    women = islice(market.women, _NAMES_TO_SPELL_CHECK)
    return [*men, *women]


def _nobodys_name(sentence: Sentence, word: str, known: list[Name]) -> MarketError:
    return sentence.fault(f"{quoted(word)} is nobody's name.{suggest(word, known)}")


def _refuse_loose_names(market: Market, pairing: SentencePairs) -> None:
    """Refuse a name that is in no pair, unless it is clear that it gives no partner."""
    sentence = pairing.sentence
    for index in pairing.loose:
        name = sentence.names[index].typed
        before, after = sentence.gaps[index : index + 2]
        is_english = name in ("a", "A", "I") and re.match(r"['\s][a-z]", after)
        says_who_gains = pairing.is_about_gains and not phrases.NAMES_A_PARTNER.search(after)
        if is_english or says_who_gains:
            continue
        partner = _WORD_AFTER_A_DASH.match(after) or _WORD_BEFORE_A_DASH.search(before)
        if partner:
            raise _nobodys_name(sentence, partner[1], _some_names(market))
        raise sentence.fault(f"{quoted(name)} is named, but it is not clear with whom.")


def _refuse_strangers_on_lists(market: Market, pairings: list[SentencePairs]) -> None:
    """Refuse the misspelt name of `oak: ann, bobb`, which would otherwise pass for prose."""
    for pairing in pairings:
        sentence = pairing.sentence
        for index, name in enumerate(sentence.names):
            before, after = sentence.gaps[index : index + 2]
            listed = phrases.LISTED_AFTER.match(after) or phrases.LISTED_BEFORE.search(before)
            if listed and name.man is not None:
                raise _nobodys_name(sentence, listed["word"], _some_names(market))


def _refuse_two_styles(pairings: list[SentencePairs]) -> None:
    """Refuse `m4, w1` among pairs such as `m1-w2`. Whoever wrote so meant something else by it."""
    if not any(pairing.sure_pairs for pairing in pairings):
        return
    for pairing in pairings:
        if len(pairing.pairs) > pairing.sure_pairs:
            raise pairing.sentence.fault("a name has no partner written as the others' are.")


def _refuse_pairs_of_strangers(pairings: list[SentencePairs]) -> None:
    """Refuse an item such as `zed-ash` beside the pairs, if it is written as a pair would be."""
    for index, pairing in enumerate(pairings):
        neighbours = pairings[max(index - 1, 0) : index + 2]
        nearby_pairs = " ".join(each.sentence.text for each in neighbours if each.pairs)
        for item in _LIKE_A_PAIR.finditer(pairing.sentence.text):
            link = item.string[item.end("one") : item.start("two")]
            is_like_them = f"{NAME}{link}{NAME}" in nearby_pairs
            is_a_bare_pair = nearby_pairs and item[0] == item.string and item["link"] in "->\u2013→"
            if (is_like_them or is_a_bare_pair) and not phrases.COURTESY.fullmatch(item["one"]):
                raise pairing.sentence.fault(f"{quoted(item['one'])} is nobody's name.")


def _refuse_partners_of_the_alone(pairings: list[SentencePairs], pairs: list[FoundPair]) -> None:
    paired_men = {pair.man for pair in pairs}
    paired_women = {pair.woman for pair in pairs}
    for pairing in pairings:
        for name in pairing.alone:
            if name.man in paired_men or name.woman in paired_women:
                raise pairing.sentence.fault(
                    f"{quoted(name.typed)} is both unmatched and in a pair."
                )


def _refuse_an_unclear_order(sentences: list[Sentence]) -> None:
    """Refuse `women first: 1-2` if both sides are numbered, since the man is read as the first."""
    shared = []
    for sentence in sentences:
        shared += [name.typed for name in sentence.names if None not in (name.man, name.woman)]
    for sentence in sentences:
        if shared and any(side_called(word) == "women" for word in words_of(sentence.text)):
            names = joined(dict.fromkeys(map(quoted, shared)), most=3)
            raise sentence.fault(f"both sides have {names}, so it is not clear which stands first.")
