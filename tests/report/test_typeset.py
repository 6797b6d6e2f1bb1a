"""Claims as mathematics, and results in a notebook."""

import html
import pickle
import re

import pytest

from hzexact import Market, catalog, exact, extremes, normalize, prove, score, solve, verify
from hzexact.symbolic import Argument

ROOMS = Market([[1, 0], [1, 0]], agents=["Ann", "Bo"], goods=["Attic", "R&D"])


@pytest.mark.parametrize(
    ("claim", "latex"),
    [
        ("p_1 ≥ 2 && x_1_2 > 0", r"p_{1} \ge 2 \mbox{ and } x_{1,2} > 0"),
        ("|p[Attic] - 2| <= p[R&D]", r"\left|p_{\mathrm{Attic}} - 2\right| \le p_{\textrm{R\&D}}"),
        (
            "x[Ann,Attic] = 1/2 => pareto_optimal",
            r"x_{\mathrm{Ann,Attic}} = \frac{1}{2} \Rightarrow \mbox{Pareto optimal}",
        ),
        ("p_1*-v_1 < 0", r"- p_{1} v_{1} < 0"),
        ("p_1/-2 < p_1^2^2", r"- \frac{p_{1}}{2} < {p_{1}}^{4}"),
        ("2(p_1 + 1) > sqrt(2)", r"2 (1 + p_{1}) > \sqrt{2}"),
    ],
)
def test_a_claim_is_mathematics_in_latex_and_its_own_words_in_text(claim, latex):
    ruling = prove(ROOMS, claim)
    assert f"Proved: ${latex}$" in ruling.to_latex() and str(ruling).startswith(f"Proved: {claim}\n")


def test_so_are_assumptions_formulas_and_lemmas():
    latex = extremes(ROOMS, "max(p_1, welfare)/3", assuming=["p_1 != 1", "not p_2 > 0"]).to_latex()
    assert r"of $\frac{\max(p_{1} , \mbox{welfare})}{3}$" in latex
    assert r"assuming: $p_{1} \ne 1 \mbox{ and } (\mbox{not } p_{2} > 0)$" in latex
    proof = Argument("Budget", "cost[any] <= 2", "eps <= 1")
    lemma = proof.qed(proof.hypotheses, proof.definition("budget", "any"))
    assert r"(2) $\mbox{cost}_{\mathrm{any}} \le 1 + \varepsilon$" in lemma.to_latex()


def test_factors_do_not_run_together():
    proof = Argument("Products", "3*sqrt(2)*low*high > 0", ["low > 0", "high > 0"])
    assert r"$3 \cdot {2}^{\frac{1}{2}} \, \mbox{low} \, \mbox{high} > 0$" in proof.qed(proof.hypotheses).to_latex()


def test_the_paper_is_named_for_the_definitions_that_are_cited():
    assert "Definition 2.1 is that of Chen, Chen, Peng and Yannakakis" in solve(ROOMS).to_latex()
    assert "Definition 2.1 and Definition 2.3 are those of Chen" in verify(ROOMS, [2, 0]).to_latex()
    assert "Chen" not in Market([[1]], goods=["Section 1.1"]).to_latex()


def typeset(result):
    return [html.unescape(tex) for tex in re.findall(r'mathjax_process"[^>]*>\\\((.*?)\\\)<', result._repr_html_())]


def test_a_notebook_gets_formulas_as_tex_beside_their_text():
    found = solve(catalog.load("irrational"))
    assert r"\frac{23 - \sqrt{17}}{32} \approx 0.589903" in typeset(found)
    assert "(23 - sqrt(17))/32 ~ 0.589903" in found._repr_html_()
    assert r"\frac{11}{10} \le a \le \frac{5}{4}" in typeset(solve(catalog.load("braverman")))


def test_what_a_notebook_would_garble_or_choke_on_stays_text():
    assert typeset(prove(ROOMS, "p[R&D] = 0")) == [] and typeset(prove(ROOMS, "p[Attic] = 2"))
    large = Market([["1/2"] * 40] * 40)
    assert typeset(large) == [] and large.utilities._repr_latex_() is None


def test_tuples_and_irrationals_are_typeset():
    verdict = verify(ROOMS, [2, 0])
    for own in verdict, pickle.loads(pickle.dumps(verdict)):
        assert own.prices._repr_latex_() == normalize(["3/2", "1/2"])._repr_latex_() == r"$\left(2,\ 0\right)$"
        assert own.allocation[0]._repr_latex_() == r"$\left(\frac{1}{2},\ \frac{1}{2}\right)$"
        row = r"\frac{1}{2} & \frac{1}{2}"
        assert own.allocation._repr_latex_() == rf"$\begin{{pmatrix}}{row} \\ {row}\end{{pmatrix}}$"
    assert normalize({"a": "3/2", "b": "1/2"})._repr_latex_() == r"$\left(2,\ 0\right)$"
    assert score([["b", "a"]], ["a", "b"], "borda")._repr_latex_() == r"$\begin{pmatrix}0 & 1\end{pmatrix}$"
    roots = ["(1 - 3*sqrt(5))/2", "-sqrt(2)/2", "root(x^11 - 2*x - 2, 1)"]
    assert [exact(text)._repr_latex_() for text in roots] == [
        r"$\frac{1 - 3 \sqrt{5}}{2}$",
        r"$\frac{-\sqrt{2}}{2}$",
        r"$\mathrm{root}(x^{11} - 2 x - 2, 1)$",
    ]
