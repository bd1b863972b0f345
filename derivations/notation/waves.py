"""Chapter 5's random waves in a periodic box, where every average is a finite sum.

The box has one dimension and the length V, so ∫dk is (2π/V) Σ and δ(k) is V/2π at k = 0. The amplitude β
lives on the momenta 0 and ±2π/V. It and the phase correlation f are real, even and otherwise arbitrary.
"""

from sympy import Add, Dummy, Function, I, S, exp, expand, pi, sqrt, symbols

from sigmacheck.steps import Node

V = symbols("V", positive=True)
D = symbols("D", integer=True, positive=True)
x, y, k, k_, o = symbols("x y k kprime o", real=True)
in_the_box = {D: [1]}
BOX = "a periodic box in one dimension, with three momenta"

spacing = 2 * pi / V
beta_0, beta_1 = symbols("beta_0 beta_1", positive=True)
f_1, f_2 = symbols("f_1 f_2", real=True)


class OnModes(Node):
    """A function of momentum that has `values` at these multiples of the spacing, and is zero elsewhere."""

    values = {}

    @property
    def free_symbols(self):
        return super().free_symbols.union({V}, *(value.free_symbols for value in self.values.values()))

    def unfold(self):
        return self.values.get(expand(self.args[0] / spacing), S.Zero)


class beta(OnModes):
    values = {-1: beta_1, 0: beta_0, 1: beta_1}


class f(OnModes):
    values = {-2: f_2, -1: f_1, 0: S.One, 1: f_1, 2: f_2}


def unfolded(expression):
    """The expression with every node written out, outermost first."""
    if isinstance(expression, Node):
        return unfolded(expression.unfold())
    if not expression.has(Node):
        return expression
    return expression.func(*map(unfolded, expression.args))


class Binding(Node):
    """An integral over the box or its momenta."""

    scope = BOX

    @property
    def variables(self):
        return self.args[1:]

    @property
    def free_symbols(self):
        return super().free_symbols | {V}

    def _latex(self, printer):
        measure = " ".join(f"d{printer._print(variable)}" for variable in self.variables)
        return rf"\int {measure} \left({printer._print(self.args[0])}\right)"


class OverMomenta(Binding):
    """OverMomenta(g, k, …) is ∫dk … g. Nothing in the model reaches beyond twice the spacing."""

    def unfold(self):
        total = self.args[0]
        for momentum in self.variables:
            total = Add(*(total.subs(momentum, spacing * mode) for mode in range(-2, 3)))
        return spacing ** len(self.variables) * unfolded(total)


class OverBox(Binding):
    """OverBox(g, x) is ∫dx g for a sum of plane waves, of which only the constant one survives."""

    def unfold(self):
        terms = Add.make_args(expand(unfolded(self.args[0])))
        return V * Add(*(term for term in terms if not term.has(*self.variables)))


# phase(k, s, j) is exp(s i φ(k)) of the j-th wave, which is centred at centres[j].
phase, centres = Function("phase"), symbols("o o_2", real=True)


class Mean(Node):
    """The model's average: phase factors are paired as in Wick's theorem, and each centre is uniform."""

    variables = centres
    scope = BOX

    @property
    def free_symbols(self):
        return super().free_symbols | {V, f_1, f_2}

    def _latex(self, printer):
        return rf"\left\langle {printer._print(self.args[0])} \right\rangle"

    def pair(self, one, other):
        """Eq. 5.4. Two factors of the same sign, or of different waves, have the mean zero."""
        (k, sign, wave), (k_, other_sign, other_wave) = one.args, other.args
        return f(k - k_).unfold() if wave == other_wave and sign != other_sign else S.Zero

    def paired(self, factors):
        if not factors:
            return S.One
        first, *rest = factors
        return Add(
            *(self.pair(first, other) * self.paired(rest[:n] + rest[n + 1 :]) for n, other in enumerate(rest))
        )

    def unfold(self):
        total = []
        for term in Add.make_args(expand(unfolded(self.args[0]))):
            weight, phases = term.as_independent(phase, as_Add=False)
            if not weight.has(*centres):
                powers = phases.as_powers_dict() if phases != 1 else {}
                total.append(weight * self.paired([base for base, n in powers.items() for _ in range(n)]))
        return Add(*total)


class RealMean(Mean):
    """The same for real waves. Then φ(-k) = -φ(k), so factors of the same sign pair as well."""

    def pair(self, one, other):
        (k, sign, wave), (k_, other_sign, other_wave) = one.args, other.args
        return f(sign * k + other_sign * k_).unfold() if wave == other_wave else S.Zero


def amplitude(k, sign=1, wave=0):
    """ψ(k) of eq. 5.3, or with sign = -1 its conjugate."""
    return beta(k) * exp(-sign * I * k * centres[wave]) * phase(k, sign, wave)


class psi(Node):
    """psi(x, sign, wave) is ψ(x), or its conjugate. The transform is unitary, as the text's β requires."""

    @property
    def free_symbols(self):
        return super().free_symbols | {V, beta_0, beta_1}

    def unfold(self):
        x, sign, wave = self.args
        q = Dummy("q", real=True)
        return OverMomenta(exp(sign * I * q * x) * amplitude(q, sign, wave), q) / sqrt(2 * pi)


def wave(x, which=0):
    return psi(x, S.One, S(which))


def conjugate_wave(x, which=0):
    return psi(x, S.NegativeOne, S(which))


def intensity(x):
    return wave(x) * conjugate_wave(x)


def C(x):
    """The correlation function, by the first form of eq. 5.2."""
    return OverMomenta(beta(k_) ** 2 * exp(I * k_ * x), k_)
