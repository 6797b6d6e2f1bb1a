"""The forms of a Family. They are apart from the solution's, because it loads sympy."""

from .._cases.family import Family
from .dispatch import json_of, report_of
from .solution import family_report
from .solution_json import family_to_json

report_of.register(Family, family_report)
json_of.register(Family, lambda family: family_to_json(family) | {"groups": list(map(list, family.groups))})
