"""What a column's heading says that it holds, and whether its numbers look like codes.

A heading is matched whole, so Idaho, Time Series and Number Theory say nothing. It is only evidence: a good may be
called Phone.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

_WHO = (
    r"(?:agent|student|person|player|buyer|voter|participant|respondent|applicant|candidate|employee|staff|worker"
    r"|user|member|pupil|resident|tenant|customer|subject|recipient|who)s?"
)
_NUMBER = r"(?:id|no|nr|num|number|code|key|#)"
_REGISTER = r"(?:id|roll|reg|registration|enrol+ment|matric\w*|serial|badge|card|account|application|ref|reference)"
_ASKED = r"(?:(?:what is|what s|please enter|enter) )?(?:your )?"
# No pattern is compiled here, so that the verifier starts sooner. The first topic that fits counts.
_TOPICS = {
    "name": rf"(?!user)(?:{_WHO} ?)?(?:full ?|preferred )?names?(?: ?\d)?|nom|nombre|nome|naam",
    "first_name": rf"(?:{_WHO} )?(?:(?:first|given|fore) ?name|vorname|prénom)",
    "last_name": rf"(?:{_WHO} )?(?:(?:last|family|sur) ?name|nachname)",
    "who": _WHO,
    "index": r"unnamed \d+(?: \d+)?|row ?(?:id|nr|no|num|number|index|names?)",
    "id": rf"(?:.* )?ids?(?: no| number)?|(?:{_WHO}|{_REGISTER}) ?{_NUMBER}"
    r"|[spu]id|[gu]uid|uin|netid|emplid|ssn|identifier|matrikel ?\w*|matricul[ae]|user ?name|login",
    "numbering": rf"{_NUMBER}|n[°º]|index|idx|row|seq|sequence|serial|s[rl]? no|entry|record|response|ref|pin"
    r"|(?!(?:tele|cell)?phone|tel|mobile|cell|fax|contact|lottery|room|group)\w+ (?:no|nr|num|#)",
    "contact": r"(?:\w+ )?(?:e ?mail|(?:tele|cell ?)?phone|telefon|tel|mobile|cell|fax|whats ?app|contact|ip|url"
    rf"|address|street|zip|postal|post ?code)(?: ?(?:address|{_NUMBER}))?",
    "date": r"(?:\w+ )?(?:time ?stamp|date|date ?time)(?: utc)?|date (?:of \w+|\w+ed)"
    r"|dob|birthday|when|datum|zeitstempel"
    r"|(?:start|end|completion|submission|last modified) time|(?:submitted|created|updated|modified)(?: at| on)?",
    "remark": r"(?:.* )?(?:comments?|remarks?|feedback|anything else)(?: .*)?|(?:\w+ )?notes?|reason|description",
    "form": r"duration in seconds|(?:location )?(?:latitude|longitude)|response type|custom data \d+"
    r"|external (?:data )?reference|distribution channel|user language",
    "progress": r"progress|finished|status",
    "trait": r"(?:(?:class|grad|graduation|birth|study|academic|entry|school) )?(?:year|yr)(?: (?:of|in) \w+)?"
    r"|(?:what|which) (?:year|grade|semester) .*|how old .*|age(?: (?:in )?years)?|(?:\w+ )?c?gpa|grade(?: level)?"
    r"|(?:grand |row )?totals?(?: \w+)?|sum|average|avg|mean|median|score|points|credits?(?: hours| earned)?"
    r"|rank|priority|seniority|(?:lottery|room|group) (?:no|number)|semester|term|class(?: of)?|cohort|level|section"
    r"|group|type|gender|sex|height|major|department|dept|program(?:me)?|time(?: taken| spent)?|duration",
}
_PATTERN = _ASKED + "(?:" + "|".join(f"(?P<{topic}>{words})" for topic, words in _TOPICS.items()) + ")"
_ADDED_INDEX = r"level_0|\.\.\.1|column0+|__index_level_0__"  # by pandas, readr, DuckDB and Arrow
_LONGEST = 200  # characters of a heading that are looked at
_SAMPLE = 20  # rows that tell the size of a column's numbers
_FAR = 50  # codes are so many times larger than utilities
_FAR_FOR_IDS = 10  # if they all differ, and have as many digits
_FAR_FOR_A_RUN = 3


def topic(heading: str) -> str | None:
    """A key of _TOPICS. StudentID, student_id and "Your student ID:" are one heading."""
    if re.fullmatch(_ADDED_INDEX, heading):
        return "index"
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\(optional\)", " ", heading[:_LONGEST])
    found = re.fullmatch(_PATTERN, " ".join(re.findall(r"[^\W_]+°?|#", spaced.lower())))
    return found.lastgroup if found else None


def are_whole_and_distinct(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells) and len({*cells}) == len(cells)


def are_consecutive(cells: Sequence[str]) -> bool:
    if len(cells) < 3 or not are_whole_and_distinct(cells[:3]) or int(cells[2]) != int(cells[0]) + 2:
        return False
    return are_whole_and_distinct(cells) and all(int(b) == int(a) + 1 for a, b in pairwise(cells))


def are_codes(cells: Sequence[str]) -> bool:
    """Numbers of three digits or more, and not all as round as 1000 or 999."""
    sample = cells[:_SAMPLE]
    if len(sample) < 2 or not all(re.fullmatch(r"[0-9]{3,18}(\.[0-9]+)?", cell) for cell in sample):
        return False
    return not all(re.fullmatch(r"(\d*0|9+)(\.0*)?", cell) for cell in sample)


def usual_size(columns: Iterable[Sequence[str]]) -> float:
    """How large the numbers of a middling column get. A column of zeros says nothing of that."""
    sizes = []
    for cells in columns:
        wholes = (re.match(r"[-+]?([0-9]{1,300})", cell) for cell in cells[:_SAMPLE] if cell.strip("0."))
        sizes.append(max((float(whole[1]) + 1 for whole in wholes if whole), default=0))
    sizes = sorted(filter(None, sizes))
    return sizes[(len(sizes) - 1) // 2] if sizes else float("inf")


def are_outlying_codes(cells: Sequence[str], usual: float) -> bool:
    """Whether they are codes, and far larger than the table's usual numbers. Those like IDs need not be so far."""
    if not are_codes(cells):
        return False
    least = min(map(float, cells[:_SAMPLE]))
    if are_consecutive(cells):
        return least > usual * _FAR_FOR_A_RUN
    are_like_ids = are_whole_and_distinct(cells) and len({*map(len, cells)}) == 1
    return least > usual * (_FAR_FOR_IDS if are_like_ids else _FAR)
