"""How TeX spells accents and symbols, for reading it and for writing it."""

ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega"
)
GREEK_LETTERS = "αβγδεζηθικλμνξπρστυφχψω"
SYMBOLS = {
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after \\ they would start its argument
    **{c: f"$\\{name}$" for c, name in zip(GREEK_LETTERS, GREEK.split(), strict=True)},
    **{
        c: f"{{\\{name}}}"
        for c, name in zip("ßøØłŁæÆœŒı", ["ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE", "i"], strict=True)
    },
    "\\": r"{\textbackslash}",
    "^": r"{\textasciicircum}",
    "~": r"{\textasciitilde}",
    "<": r"{\textless}",
    ">": r"{\textgreater}",
    "|": r"{\textbar}",
    "`": r"{\textasciigrave}",
    '"': r"\texttt{\char34}",
    "–": r"{\textendash}",
    "—": r"{\textemdash}",
    "’": r"{\textquoteright}",
}
