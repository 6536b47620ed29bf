"""The words and signs of an answer that have a meaning. Any other text is only read past."""

import re


def pattern(text: str) -> re.Pattern[str]:
    """Return a pattern that ignores case, and in which spaces are only layout."""
    return re.compile(text, re.VERBOSE | re.IGNORECASE)


_DASH = r"[-\u2010-\u2015\u2212]"  # hyphens, dashes and the minus sign

# What may stand between two partners. The later kinds could also stand between two pairs.
SURE_LINK = pattern(
    rf"""
    _?                                                      # m1w3
    | ["')\]}}\s]* (?: <? (?:{_DASH}|=)+ >? | [→←↔↦⇒⇔⟶⟷⟼] | :=? ) ["'(\[{{\s]*
    | [)}}]? \s+ (?:
        (?: (?:is|are|gets?|will\ be|was|ends?\ up|stays?|go(?:es)?|moves?) \s+ )?
        (?: (?:matched|matches|paired|pairs|married|assigned|engaged|placed|admitted) \s+ )?
        (?: with|to|at|in )
      | (?: will\ )? (?: get|take|keep|receive|attend|hire|hold|accept|admit ) s?
      | has | marries | matches | is\ (?:assigned|given)
    ) \s+ (?: (?:house|school|student|worker)s? \s+ )? [{{]?
    | 's\ (?:partner|match|school|house)\ is\s+
    """
)
LOOSE_LINK = pattern(r"\s+ | \s* (?: and | [&+/|] ) \s*")
COMMA_LINK = pattern(r"\s* [,;] \s*")

# (m1, w1), and (oak, {ann, bob})
OPENS_A_PAIR = pattern(r"""[(\[{<⟨] \s* ["']? $""")
WITHIN_A_PAIR = pattern(r"""["']? (?: \s*[,;] | \s ) \s* (?P<set> [\[{(] )? ["']?""")
CLOSES_A_PAIR = pattern(r"""["']? \s* (?: [)\]}>⟩] | , \s* \d )""")

# After "m1 and w1", anything else may say something other than that they are partners.
AFTER_A_LOOSE_PAIR = pattern(
    r"\s* (?: $ | [,;.!|&/)\]}\d] | and\b | after\b | are\ (?:matched|paired|married|together) )"
)
BETWEEN_LISTED_NAMES = pattern(r"""["']? \s*+ (?: , | (?:,\s*)? and | & )? \s* ["']?""")

_ALONE = r"""
    (?: unmatched|unassigned|unplaced|unpaired|singles?|alone|leftovers?|left\ (?:over|out)
      | nobody|no\ one|none|nothing|(?:him|her)?self
      | (?:no|without\ a)\ (?:partner|school|house|place|seat) ) \b
"""
ALONE_AFTER = pattern(
    rf"""
    [)\s]* (?: (?:{_DASH}|[:=→>(]) \s* )*
    (?P<verb> (?: (?:is|are|remains?|stays?|gets?|has|have|both|left|matched|with|to) \s+ )* )
    {_ALONE} (?! \s* : )
    | [)\s]*+ (?: {_DASH}|[:=→>,|\s] )* ∅                   # (m3, ∅)
    | \s* , \s* (?: none | {_DASH} ) \s* \)                 # (m3, none)
    | \s* [:=|] \s* {_DASH}+ \s* (?: $ | [,;.|] )           # m3: -
    """
)
PLURAL_VERB = pattern(r"\b (?: are|remain|stay|get|have|both ) \b")
ALONE_BEFORE = pattern(
    rf"""
    (?: {_ALONE} (?: \ \w+ )? \s* (?: [:=] | are | is ) | ∅ \s* (?: , | {_DASH} ) )
    [\s({{\[]* $
    """
)
ALONE_HEADING = pattern(rf"\W* (?:\w+\ )? {_ALONE} (?:\ \w+)? \W*")  # "Unmatched men:"
NOBODY = pattern(rf"{_DASH}* | ∅ | {_ALONE}")  # a whole cell

# The first word of "Thanks, Ida" or "man-optimal", which only look like pairs.
COURTESY = pattern(r"thanks|regards|best|cheers|hi|hello|name|answer|(?:wo)?m[ae]n|student|school")
BETTER_OFF = pattern(r"\b better \s off \b")
WORSE_OFF = pattern(r"\b worse \s off \b")
NAMES_A_PARTNER = pattern(r"\b (?: with|than|to|at|in ) \b")

# These leave some of a matching to be guessed, as in "the others stay put".
THE_REST = pattern(
    r"\b (?: others? | rest | else | remaining | unchanged | same | etc ) \b | \.\.\."
)
ANYBODY_ALONE = pattern(_ALONE)
SHORT_FOR_A_NAME = pattern(r"\s* , \s* \d+ \s* (?: $ | [,;.] )")  # the 5 of "s2: i1, 5"
# A word where one more name of a list would stand: "ann, bobb;" and "Anne and bob".
LISTED_AFTER = pattern(r"(?: , | ,?\ and ) \ (?P<word> [^\W\d]+ ) \s* (?: $ | [;.,)}\]] )")
LISTED_BEFORE = pattern(r"(?: ^ | [:;{] \s* | \.\  ) (?P<word> [^\W\d]+ ) \ and\ $")
AFTER_AN_ARTICLE = pattern(r"\ (?: partner|house|school|place|seat|match\w*|stable ) \b")
ROW_LABEL = pattern(r"mu|\u03bc|m|matching|answer|person|people|houses?|partners?|gets|is|the")

# Numbers that are no names.
BEFORE_A_NUMBER = pattern(
    r"\b (?: question|exercise|problem|part|week|sheet|round|step|seed|choice ) \s* $"
)
AFTER_A_COUNT = pattern(r"\s+ (?: round|step|proposal|rejection|pair|cycle|stable\ matching ) s?\b")

CROSSED_OUT = pattern(
    r"""
    ~~ | != | ≠ | [-=]/ | /[=>-] | [\u0336✗✘❌]
    | <(?:s|del|strike)> | \\ (?:neq?|not|sout|cancel) \b
    """
)

# These have a word of the next two patterns, and yet cast no doubt.
HARMLESS = pattern(
    r"""
      \b no\ (?:blocking\ pairs?|more\ \w+|further\ \w+|one|partner|school|house|place|seat) \b
    | \b (?: nobody | no\ \w+ ) \ (?:is|was|gets)\ (?:rejected|worse\ off|better\ off) \b
    | (?: \bnot | n't ) \ (?:\w+\ )? (?:sure|certain|efficient) \b
    | ^ \W* (?: \d+ \W+ )? no [,.:]
    """
)
# In a sentence with pairs, or in the heading above them.
DOUBT = pattern(
    r"""
    \b (?: not|no|never|cannot|neither|nor|or|either|unless|otherwise|rather|unstable|impossible
         | rejects?|rejected|fails?|refus\w+|block\w*|forbid\w*|initial\w*|at\ first|thought|tried
         | tentativ\w+|vs|versus|respectively|apart\ from|other\ than
         | (?:all|anything|everything)\ but ) \b
    | n't \b | \b (?:is|was|are|does|do|ca|wo) nt \b
    """
)
# Anywhere in an answer.
SECOND_THOUGHTS = pattern(
    r"""
    \b (?: wrong|incorrect|false|mistake\w*|ignore|disregard|scratch|scrap|forget|kidding|oops
         | swap\w*|switch\w*|exchang\w+|instead|except|opposite|revers\w+|other\ way|crossed
         | none\ of | withdraw\w* | retract\w* | changed?\ my ) \b
    | (?: \bnot | n't ) \ (?:be\ )? (?:the|my|it|this|that|these|right|correct|final|true) \b
    """
)
# Anywhere in a worksheet's answer. A matching of one's own may have them, as in "wait list".
CORRECTION = pattern(
    r"""
    \b (?: correction | interchang\w+ | actually | wait | mixed\ up | take\ (?:\w+\ )?back | edit
         | first\ (?:try|attempt|guess) | should\ read | on\ reflection | never\ mind
         | (?:not|don't)\ mark ) \b
    """
)
