"""Pairing off the names in one sentence, by what stands between them.

Names go by their index in the sentence. The *link* i joins names i and i + 1. Surer links are used
first, so in `m1-w1 and m2-w2` the dashes make the pairs, and "and" finds nobody left to join.
"""

import re
from dataclasses import dataclass

from market.coursework.answers import phrases
from market.coursework.answers.sentences import Mention, Sentence
from market.errors import quoted
from market.problem.market import Market
from market.problem.side import Name


@dataclass(frozen=True)
class FoundPair:
    """A pair in an answer."""

    man: Name
    woman: Name
    sentence: Sentence
    after: str  # the text that follows it, up to the next name


class Pairing:
    """A sentence's `pairs`, those whom it calls `alone`, and the names that are left `loose`."""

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
