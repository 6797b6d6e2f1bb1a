"""Symbolic results as LaTeX: a condition is all mathematics."""

import shutil
import subprocess

import pytest

from hzexact.symbolic import demand, expand, gadget, prove


@pytest.mark.parametrize(
    ("claim", "latex"),
    [
        ("p >= 1", r"$p \ge 1$"),
        ("0 < p <= 2", r"$0 < p \le 2$"),
        ("p != 0 or not p < 3", r"$p \ne 0 \mbox{ or } \mbox{not } (p < 3)$"),
        ("p > 3 implies |p - 1| = min(p, 1)", r"$p > 3 \Rightarrow \left|p - 1\right| = \min(1 , p)$"),
    ],
)
def test_conditions(claim, latex):
    assert f"Proved: {latex}" in prove(claim, "1 <= p <= 2").to_latex()


def test_points():
    assert r"Refuted at $x_{1,2} = \frac{1}{2}$" in prove("2x_1_2 != 1").to_latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_it_compiles(tmp_path):
    results = [
        prove("Piecewise((sqrt(δ), δ > 0), (|δ|/max(1, a_b), True)) >= 0 iff δ^2 >= -root(x^3 - 2, 1)"),
        demand({"a&b": 1, "c": "t"}, {"a&b": "p[G_1]", "c": 0}, "t != 1"),
        gadget({"A": (2, [1])}, [1], outside_demand={"G1": "y"}, assuming="0 <= y < 1 and y^(1/3) < 1/2"),
        expand("1/(m - 1)", "m", 3),
    ]
    body = "\n".join(result.to_latex() for result in results)
    assert "textgreater" not in body and "textless" not in body
    (tmp_path / "a.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", "utf-8")
    subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, check=True, capture_output=True)
