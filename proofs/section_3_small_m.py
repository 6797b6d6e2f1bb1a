"""The constant C of Section 3.2 does have to be large: the errors of three outgoing edges can outweigh the signal."""

from fractions import Fraction

from hzexact.reductions import ThresholdGame, solve_threshold
from proofs import Finding, claim, main, require

WRONG = range(3, 24)


@claim("Section 3.3, small m", section="3.3")
def check() -> Finding:
    """The decoding gives a κ-equilibrium when m = ⌈C/κ⌉, for a sufficiently large constant C."""
    game = ThresholdGame(["u", "v", "a", "b", "c"], [("u", "v"), ("v", "a"), ("v", "b"), ("v", "c")])
    for m in WRONG:
        run = solve_threshold(game, m, near=[1, 1, 0, 0, 0])
        found = run.equilibrium
        require(found.eps == 1 / sum(found.market.demands) ** 5, f"m = {m}: ε is 1/n⁵")
        require(min(run.profile.strategies[:2]) == 1, f"m = {m}: u and v both play 1")
        require(run.profile.least_kappa == Fraction(1, 2), f"m = {m}: that is wrong for every κ below 1/2")
    return Finding(
        "holds",
        "instances",
        f"C cannot be small. On u → v → {{a, b, c}}, for each m from {WRONG[0]} to {WRONG[-1]}, M_H has a verified "
        f"1/n⁵-equilibrium that decodes to x_u = x_v = 1, which is wrong for every κ < 1/2. So C must be at least "
        f"{Fraction(WRONG[-1], 2)}. No theorem is touched.",
    )


if __name__ == "__main__":
    main()
