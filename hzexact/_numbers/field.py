"""Real number fields Q(θ), and how two of them are put into one.

θ is named by its minimal polynomial and its rank among that polynomial's real roots. An element is a
polynomial in θ of lower degree, so it is zero exactly when that polynomial is. Balls (Arb's rigorous
enclosures) only ever tell apart numbers that are already known to differ.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import count

from flint import arb, fmpq, fmpq_mat, fmpq_poly

from .isolate import FIRST_BITS, Coefficients, Interval, isolate, narrowed
from .lattice import integer_relation
from .precision import precision

_LOW_DEGREE = 4  # up to here the plainest method is also the quickest


def precisions() -> Iterator[int]:
    """Ever higher precisions, in bits."""
    return (FIRST_BITS << k for k in count())


def coefficients(poly: fmpq_poly) -> Coefficients:
    """The coefficients, lowest power first, as coprime integers with the last one positive."""
    numer = poly.numer()
    content = numer.content() if numer.leading_coefficient() > 0 else -numer.content()
    return tuple(int(c // content) for c in numer.coeffs())


def ends(ball: arb) -> Interval:
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def root_index(minimal: Coefficients, enclose: Callable[[int], arb]) -> int:
    """The rank of the real root that `enclose(bits)` closes in on."""
    for bits in precisions():
        low, high = ends(enclose(bits))
        near = [k for k, (left, right) in enumerate(isolate(minimal)) if left <= high and low <= right]
        if len(near) <= 1:
            break
    (index,) = near
    return index


class Field:
    """Q(θ) for an irrational θ. Make one with `field`."""

    def __init__(self, minimal: Coefficients, index: int) -> None:
        self.minimal, self.index, self.degree = minimal, index, len(minimal) - 1
        self.key = (minimal, index)
        self.height = max(c.bit_length() for c in minimal)
        self.modulus = fmpq_poly(list(minimal))
        self._balls: dict[int, arb] = {}  # around θ, by precision
        # For each known subfield, its generator as an element of this field.
        self._images: dict[tuple[Coefficients, int], fmpq_poly] = {self.key: fmpq_poly([0, 1])}

    def ball(self, element: fmpq_poly, bits: int) -> arb:
        with precision(bits):
            if bits not in self._balls:
                low, high = narrowed(self.minimal, self.index, bits)
                self._balls[bits] = arb(low).union(arb(high))
            return element.numer()(self._balls[bits]) / element.denom()

    def inverse(self, element: fmpq_poly) -> fmpq_poly:
        if self.degree <= _LOW_DEGREE:
            return element.xgcd(self.modulus)[1]
        # Lifting stops once it has the answer, which is far shorter than the resultant that xgcd works up to.
        one = self._matrix([fmpq_poly([1])])
        return fmpq_poly(self._times(element).solve(one, algorithm="dixon").entries())  # type: ignore[call-arg]

    def _times(self, element: fmpq_poly) -> fmpq_mat:
        """The matrix of multiplication by an element."""
        images = [element]
        while len(images) < self.degree:
            images.append(images[-1].left_shift(1) % self.modulus)
        return self._matrix(images)

    def minimal_polynomial(self, element: fmpq_poly) -> Coefficients:
        characteristic = self._times(element).charpoly()  # a power of it
        return coefficients(characteristic // characteristic.gcd(characteristic.derivative()))

    def _matrix(self, columns: Sequence[fmpq_poly]) -> fmpq_mat:
        return fmpq_mat([[column[k] for column in columns] for k in range(self.degree)])

    def is_generator_of(self, root: fmpq_poly, other: Field) -> bool:
        """Whether an element that is a root of the other field's polynomial is its θ, and not a conjugate."""
        return root_index(other.minimal, lambda bits: self.ball(root, bits)) == other.index

    def contains(self, other: Field) -> bool:
        """Whether `other` is already known to be a subfield."""
        return other.key in self._images

    def embed(self, element: fmpq_poly, source: Field) -> fmpq_poly:
        """An element of a known subfield, written in this one."""
        return element if source is self else self._compose(element, self._images[source.key])

    def _compose(self, element: fmpq_poly, image: fmpq_poly) -> fmpq_poly:
        result = fmpq_poly()
        for c in reversed(element.coeffs()):
            result = (result * image + c) % self.modulus
        return result

    def adopt(self, subfield: Field, image: fmpq_poly) -> None:
        """Record that the subfield's generator is `image` here, and so where its own subfields lie."""
        for key, inner in list(subfield._images.items()):
            if key not in self._images:
                self._images[key] = self._compose(inner, image)

    def rewrite(self, element: fmpq_poly, generator: fmpq_poly) -> fmpq_poly:
        """`element` as a polynomial in another generator of this whole field."""
        powers = [fmpq_poly([1])]
        while len(powers) < self.degree:
            powers.append(powers[-1] * generator % self.modulus)
        return fmpq_poly(self._matrix(powers).solve(self._matrix([element])).entries())


@lru_cache(maxsize=4096)
def field(minimal: Coefficients, index: int) -> Field:
    return Field(minimal, index)


def _power_sums(monic: Sequence[fmpq_poly], modulus: fmpq_poly) -> list[fmpq_poly]:
    """Newton's identities: the sums of the roots' powers below the degree."""
    degree = len(monic) - 1
    sums = [fmpq_poly([degree])]
    for k in range(1, degree):
        total = sum((monic[degree - i] * sums[k - i] for i in range(1, k)), monic[degree - k] * k)
        sums.append(-total % modulus)
    return sums


def _primitive_element(base: Field, monic: Sequence[fmpq_poly], shift: int) -> tuple[fmpq_poly, fmpq_poly]:
    """In base[y]/(monic), with z = y + shift·θ: z's characteristic polynomial χ, and g with θ = g(z)/χ'(z).

    Both follow from the traces of z^k and θ·z^k (the rational univariate representation).
    """
    modulus, size = base.modulus, base.degree * (len(monic) - 1)
    lead = base.minimal[-1]
    traces_of_theta = [s[0] for s in _power_sums([fmpq_poly([c], lead) for c in base.minimal], modulus)]  # down to Q
    traces_of_y = _power_sums(monic, modulus)  # down to the base

    def trace(element: fmpq_poly) -> fmpq:
        return sum((c * s for c, s in zip((element % modulus).coeffs(), traces_of_theta, strict=False)), fmpq(0))

    def times_z(element: list[fmpq_poly]) -> list[fmpq_poly]:
        """An element is its coefficients in y. The power of y that overflows is reduced by `monic`."""
        times_y = [fmpq_poly(), *element]
        return [
            (times_y[k] + a.left_shift(1) * shift - times_y[-1] * monic[k]) % modulus for k, a in enumerate(element)
        ]

    power = [fmpq_poly([1])] + [fmpq_poly() for _ in traces_of_y[1:]]
    plain, weighted = [], []  # the traces of z^k, and of θ·z^k
    for _ in range(size + 1):
        relative = sum((a * s for a, s in zip(power, traces_of_y, strict=True)), fmpq_poly())
        plain.append(trace(relative))
        weighted.append(trace(relative.left_shift(1)))
        power = times_z(power)
    falling = [fmpq(1)]  # χ, highest power first, by Newton's identities
    for k in range(1, size + 1):
        falling.append(-sum((falling[k - i] * plain[i] for i in range(1, k + 1)), fmpq(0)) / k)
    numerator = fmpq_poly(falling) * fmpq_poly(weighted)
    return fmpq_poly(falling[::-1]), fmpq_poly([numerator[k] for k in reversed(range(size))])


def adjoin(base: Field, monic: Sequence[fmpq_poly]) -> Iterator[tuple[Field, fmpq_poly]]:
    """Each real root of a monic square-free polynomial over `base`, in a field that contains `base`."""
    for shift in count(1):  # until z generates everything, which all but finitely many do
        characteristic, numerator = _primitive_element(base, monic, shift)
        factors = characteristic.factor()[1]
        if all(multiplicity == 1 for _, multiplicity in factors):
            break
    for factor, _ in factors:
        minimal = coefficients(factor)
        fields = [field(minimal, k) for k in range(len(isolate(minimal)))]
        if not fields:
            continue
        image = numerator * fields[0].inverse(characteristic.derivative() % factor) % factor
        root = fmpq_poly([0, 1]) - image * shift
        for larger in fields:
            # The other roots of χ lie over conjugates of θ.
            if not larger.is_generator_of(image, base):
                continue
            if larger.degree == base.degree:
                yield base, larger.rewrite(root, image)
            else:
                larger.adopt(base, image)
                yield larger, root


def common(first: Field, second: Field) -> Field:
    """A field that contains both, and all that they are known to contain."""
    if first is second:
        return first
    if first.contains(second):
        home = first
    elif second.contains(first):
        home = second
    else:
        home = _compositum(first, second) if first.degree >= second.degree else _compositum(second, first)
    for part in (first, second):  # it may have learnt of a subfield since they were last joined
        home.adopt(part, home._images[part.key])
    return home


def _guessed_image(first: Field, second: Field) -> fmpq_poly | None:
    """The second field's generator in the first, if lattice reduction finds it there. The guess is checked exactly."""
    if first.degree <= _LOW_DEGREE or first.degree % second.degree:
        return None
    height = sum(f.height * (first.degree // f.degree) for f in (first, second))
    bits = 1 << ((first.degree + 1) * (height + 2 * first.degree) + 256).bit_length()  # too few only lose time
    theta, target = (f.ball(fmpq_poly([0, 1]), 2 * bits) for f in (first, second))
    slope = first.modulus.derivative()  # times this, an element has coefficients about as short as the modulus has
    with precision(2 * bits):
        found = integer_relation([-target * slope.numer()(theta), *(theta**k for k in range(first.degree))], bits)
    if not found or not found[0]:
        return None
    image = fmpq_poly(found[1:]) / found[0] * first.inverse(slope) % first.modulus
    is_a_root = not first._compose(second.modulus, image)
    return image if is_a_root and first.is_generator_of(image, second) else None


@lru_cache(maxsize=1024)
def _compositum(first: Field, second: Field) -> Field:
    # Numbers read from one answer each come in a field of their own, but mostly it is the same field.
    image = _guessed_image(first, second)
    if image is not None:
        first.adopt(second, image)
        return first
    monic = [fmpq_poly([c], second.minimal[-1]) for c in second.minimal]
    for larger, root in adjoin(first, monic):
        if larger.is_generator_of(root, second):
            break
    larger.adopt(second, root)
    return larger
