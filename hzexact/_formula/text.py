"""The reader of formulas and conditions. It builds a tree, and never calls eval.

    statement   = implication ["iff" implication]
    implication = either ["implies" implication]
    either      = both {("or" | "|") both}
    both        = negated {"and" negated}
    negated     = "not" negated | chain
    chain       = sum {relation sum}
    sum         = product {("+" | "-") product}
    product     = signed {["*" | "/"] signed}
    signed      = ["+" | "-"] atom ["^" signed]
    atom        = number | name | "(" statement ")" | "|" sum "|" | function "(" statement {"," statement} ")"

Each rule returns a term or a condition, and the rule above it checks which.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NoReturn

from .._errors import InputError
from .._numbers.parse import MAX_LENGTH, MAX_NESTING, one_allowance, quoted
from . import build, tree
from .build import as_condition, as_term
from .tokens import END, Token, tokens
from .tree import Condition, Node, Term

_RELATIONS = ("<", "<=", "=", "!=", ">=", ">")
_TRUTHS = {"true": tree.ALWAYS, "false": tree.NEVER}
_NOT_NAMES = ("nan", "inf", "infinity", "oo", "sqrt", "root")
_LETTER = re.compile(r"[^\W\d_][\d_]*")  # such as t, q2 or x_1_2


class _Parser:
    def __init__(self, text: str, words: Mapping[str, Condition]) -> None:
        self.words = {**_TRUTHS, **words}
        self.ahead = [END, *reversed(list(tokens(text)))]  # the next token is the last
        self.last = END
        self.depth = 0
        self.between_bars = False

    def advance(self) -> Token:
        if self.ahead[-1] is END:
            raise InputError("it ends too soon")
        self.last = self.ahead.pop()
        return self.last

    def take(self, *wanted: str) -> str:
        return self.advance().text if self.ahead[-1].text in wanted else ""

    def unexpected(self, found: str) -> NoReturn:
        mend = 'join conditions with "and"' if found == "," else 'write as in "|x - 1/2| <= 3/(2*m^2)"'
        raise InputError(f"unexpected {quoted(found)}; {mend}")

    def expect(self, wanted: str) -> None:
        if self.take(wanted):
            return
        if self.ahead[-1] is END:
            raise InputError(f"a {wanted!r} is missing")
        self.unexpected(self.ahead[-1].text)

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"its parts may be nested at most {MAX_NESTING} deep")
        yield
        self.depth -= 1

    def several(self, rule: Callable[[], Node], *separators: str) -> list[Node]:
        parts = [rule()]
        while self.take(*separators):
            parts.append(rule())
        return parts

    def statement(self) -> Node:
        first = self.implication()
        return build.call("equivalent", [first, self.implication()]) if self.take("iff") else first

    def implication(self) -> Node:
        premise = self.either()
        if not self.take("implies"):
            return premise
        with self.deeper():
            return build.call("implies", [premise, self.implication()])

    def either(self) -> Node:
        parts = self.several(self.both, "or", "|")
        return build.call("or", parts) if len(parts) > 1 else parts[0]

    def both(self) -> Node:
        parts = self.several(self.negated, "and")
        return build.call("and", parts) if len(parts) > 1 else parts[0]

    def negated(self) -> Node:
        if not self.take("not"):
            return self.chain()
        with self.deeper():
            return tree.Not(as_condition(self.negated()))

    def chain(self) -> Node:
        left = self.sum()
        links: list[Condition] = []
        while relation := self.take(*_RELATIONS):
            right = self.sum()
            links.append(tree.Comparison(as_term(left), relation, as_term(right)))
            left = right
        if not links:
            return left
        return tree.And(tuple(links)) if len(links) > 1 else links[0]

    def sum(self) -> Node:
        parts = [self.product()]
        while sign := self.take("+", "-"):
            parts.append(self.product() if sign == "+" else build.negative(self.product()))
        return build.total(parts) if len(parts) > 1 else parts[0]

    def product(self) -> Node:
        parts, operator = [self.signed()], "*"
        while self.ahead[-1].text in ("*", "/") or self.star_is_left_out():
            written = self.take("*", "/")
            if operator == "/" and not written:
                raise InputError("it is not clear how far the divisor goes; write 1/(2t) or t/2, not 1/2t")
            operator = written or "*"
            parts.append(self.signed() if operator == "*" else build.reciprocal(self.signed()))
        return build.product(parts) if len(parts) > 1 else parts[0]

    def star_is_left_out(self) -> bool:
        """As in 2t, 2 t, 2(t + 1), 2|t| and (t + 1)(t - 1). Not as in "t >= 2 always", 1_000 or 2e+3e."""
        after_digits = self.last.kind == "number" and "e" not in self.last.text.lower()
        if not (after_digits or self.last.text == ")"):
            return False
        following = self.ahead[-1]
        then = [token.text for token in reversed(self.ahead[-3:-1])]
        if following.text == "|":
            return following.attached and after_digits and not self.between_bars
        if following.text == "(":
            is_remark = not following.attached and then[1:] == [")"]  # as in "m >= 2 (whole)"
            return not is_remark
        if following.kind != "name" or following.text.startswith("_"):
            return False
        return following.attached or bool(_LETTER.fullmatch(following.text)) or then[0] == "("

    def signed(self) -> Node:
        with self.deeper():
            sign, value = self.take("+", "-"), self.atom()
            if self.take("^"):
                value = build.power(value, self.signed())
        return build.negative(value) if sign == "-" else value

    def atom(self) -> Node:
        token = self.advance()
        word = token.text.lower()
        if token.kind == "number":
            return build.number(word)
        if word == "(":
            inner = self.statement()
            self.expect(")")
            return inner
        if word == "|":
            return self.absolute()
        if (token.kind == "name" or word in build.FUNCTIONS) and self.take("("):
            return self.function(token.text)
        if token.kind != "name":
            self.unexpected(token.text)
        if word in _NOT_NAMES:
            raise InputError(f"{token.text} is not a finite number, and cannot name a symbol")
        return self.words.get(word) or tree.Variable(token.text)

    def absolute(self) -> Node:
        outer, self.between_bars = self.between_bars, True
        inner = self.sum()
        self.between_bars = outer
        self.expect("|")
        return build.call("abs", [inner])

    def function(self, name: str) -> Node:
        """After its opening bracket."""
        if name.lower() == "root":
            return self.root()
        if name.lower() == "piecewise":
            return self.piecewise()
        if name.lower() not in build.FUNCTIONS:
            known = "sqrt, abs, min, max and piecewise"
            raise InputError(f"{quoted(name)} is not one of the functions {known}; for a product, write a *")
        arguments = self.several(self.statement, ",")
        self.expect(")")
        return build.call(name.lower(), arguments)

    def root(self) -> Node:
        """A number such as root(x^3 - 2, 1), whose x is its own."""
        words, unclosed = ["root("], 1
        while unclosed:
            words.append(self.advance().text)
            unclosed += {"(": 1, ")": -1}.get(words[-1], 0)
        try:
            return build.number(" ".join(words))
        except InputError as error:
            raise InputError(f"in root(...): {error} (the cube root of t is t^(1/3))") from None

    def piecewise(self) -> Node:
        values: list[Term] = []
        conditions: list[Condition] = []
        while not values or self.take(","):
            self.expect("(")
            values.append(as_term(self.statement()))
            self.expect(",")
            conditions.append(as_condition(self.statement()))
            self.expect(")")
        self.expect(")")
        return tree.Piecewise(tuple(values), tuple(conditions))


def _read(text: str, words: Mapping[str, Condition]) -> Node:
    try:
        if len(text) > MAX_LENGTH:
            raise InputError(f"an expression may have at most {MAX_LENGTH:,} characters")
        parser = _Parser(text, words)
        with one_allowance():
            node = parser.statement()
        if parser.ahead[-1] is not END:
            parser.unexpected(parser.ahead[-1].text)
    except InputError as error:
        raise InputError(f"cannot read {quoted(text)}: {error}") from None
    return node


def read_term(text: str) -> Term:
    node = _read(text, {})
    if not isinstance(node, Term):
        raise InputError(f"expected a formula, but found the condition {quoted(text)}")
    return node


def read_condition(text: str, **words: Condition) -> Condition:
    """Each of the `words` stands for a condition."""
    node = _read(text, words)
    if not isinstance(node, Condition):
        raise InputError(f'{quoted(text)} compares nothing; write a condition such as "0 <= p < 1/m"')
    return node
