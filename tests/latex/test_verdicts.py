"""Small documents with what must become of their last display."""

import pytest

from sigmacheck.check.verdicts import Verdict

PHYSICS = r"\usepackage{physics}"

# Each is true as it stands, and has one slip if the first text is replaced by the second.
TWINS = [
    (r"If $u = x^2 y$, we find \[ \frac{\partial u}{\partial x} = 2xy \]", "2xy", "3xy"),
    (r"$y'' - 5y' + 6y = 0$ has the general solution \[ y = C_1 e^{2x} + C_2 e^{3x} \]", "3x", "-3x"),
    (r"Here $L = m\dot x^2/2 - V$, and \[ p = \frac{\partial L}{\partial\dot x} = m\dot x \]", "= m", "= -m"),
    (r"\[ \sin 2x = 2\sin x\cos x \]", "= 2", "= "),
    (r"\[ (a+b)^2 = a^2 + 2ab + b^2 \]", "+ 2ab", "- 2ab"),
    (r"\[ \int_0^\infty dx\, x^2 e^{-ax} = \frac{2}{a^3} \]", "a^3", "a^2"),
    (r"\[ \int_{-\infty}^{\infty} e^{-ax^2}\,\mathrm{d}x = \sqrt{\pi/a} \]", r"\pi/a", r"2\pi/a"),
    (r"\[ \int x e^{x} dx = (x - 1) e^x + C \]", "x - 1", "x + 1"),
    (r"For $|q| < 1$, \[ \sum_{n=0}^\infty n q^n = \frac{q}{(1-q)^2} \]", "1-q", "1+q"),
    (r"\[ 1 + 2 + \dots + n = \frac{n(n+1)}{2} \]", "n+1", "n-1"),
    (r"\[ \frac{d}{dx}\ln(1+x^2) = \frac{2x}{1+x^2} \]", "2x", "x"),
    (PHYSICS + r"\[ \pdv[2]{x} \qty(e^{kx}) = k^2 e^{kx} \]", "= k^2", "= -k^2"),
    (r"\[ \lim_{x\to 0} \frac{1-\cos ax}{x^2} = \frac{a^2}{2} \]", "{2} ", "{4} "),
    (r"\[ \left. \frac{x^3}{3} \right|_0^L = \frac{L^3}{3} \]", "L^3", "L^2"),
    (r"\[ \sqrt{1+x} = 1 + \frac{x}{2} - \frac{x^2}{8} + O(x^3) \]", "{8}", "{4}"),
    (r"\[ e^{-x} = 1 - x + \frac{x^2}{2} + \cdots \]", "1 - x", "1 + x"),
    (r"\[ \det\begin{pmatrix} a & b \\ c & d \end{pmatrix} = ad - bc \]", "ad -", "ad +"),
    (
        r"\[ \vec a\times(\vec b\times\vec c) = \vec b(\vec a\cdot\vec c) - \vec c(\vec a\cdot\vec b) \]",
        ") -",
        ") +",
    ),
    (r"\[ [A, BC] = [A,B]C + B[A,C] \]", "C +", "C -"),
    (r"Let $u = x + y$ and $w = x - y$. Then \[ u^2 - w^2 = 4xy \]", "4xy", "2xy"),
    (r"\[ y'' + k^2 y = 0 \] has the solution \[ y = A\sin kx \]", "sin k", "sin 2k"),
    (
        r"\[ \frac{mv^2}{r} = \frac{GMm}{r^2} - T \] and so \[ v^2 = \frac{GM}{r} - \frac{Tr}{m} \]",
        "{r} - ",
        "{r} + ",
    ),
    (r"\[ F(s) = \frac{1}{s(s+1)} \] which is \[ F(s) = \frac1s - \frac{1}{s+1} \]", "1s -", "1s +"),
    (r"\[ \mathcal{L}\{\sin\omega t\} = \frac{\omega}{s^2+\omega^2} \]", "s^2+", "s^2-"),
    (
        r"\begin{align} E &= (p+q)^2 - (p-q)^2 + p \\ &= 2pq + p \nonumber \\ &\quad + 2pq \end{align}",
        "quad +",
        "quad -",
    ),
]

INNOCENT = [
    r"\[ PV = NkT \]",
    r"\[ E^2 = p^2c^2 + m^2c^4 \]",
    r"Solve \[ x^2 + 2x + 1 = (x-1)^2 \]",
    r"\[ m = \tanh(\beta J m) \]",
    r"The turning points are where \[ \sin 2x = \sin x \]",
    r"\[ f(x+y) = f(x) f(y) \]",
    r"\[ f(-x) = -f(x) \]",
    r"\[ \frac{d}{dt}(mv) = F \]",
    r"\[ \int_0^L A^2\sin^2 kx\,dx = 1 \]",
    r"\[ d(x^2) = 2x\,dx \]",
    r"\[ dE = T\,dS - P\,dV \]",
    r"\[ \xi\eta = -\eta\xi \]",
    r"\[ (a + a^\dagger)^2 = a^2 + a^{\dagger 2} + 2a^\dagger a + 1 \]",
    r"\[ \sigma_x\sigma_y = -\sigma_y\sigma_x \]",
    r"\[ \omega = \sqrt{k/m} \] For the other mode we get \[ \omega = \sqrt{3k/m} \]",
    r"\[ x + y = 1 \] \[ x - y = 1 \]",
    r"\[ E = mc^2\sqrt{1+u^2} = mc^2 (1 + u^2/2) \]",
    r"\[ \sin\theta \approx \theta \]",
    r"\[ \frac{4\pi}{3} R^3 \sim R^3 \]",
    r"It is tempting to write \[ \sin 2x = \sin x\cos x \]",
    r"\[ \pi = 3.14 \]",
    r"\[ 1\,\mathrm{eV} = 1.6\times 10^{-19}\,\mathrm{J} \]",
    r"\[ \delta_{ii} = 3 \]",
    r"\[ 1 + 2 + 3 + \cdots = -\frac{1}{12} \]",
    r"\[ \lambda = \frac{x}{y} = \frac{y}{x} \]",
    r"\[ \langle (x+y)^2\rangle = \langle x^2\rangle + \langle y^2\rangle \]",
    r"Let $z = 1 + i$. Then \[ |z|^2 = 2 \]",
    r"\[ \psi(a) = A\sin ka = B e^{-qa} \]",
    r"\[ \sqrt{(a-b)^2} = a - b \]",
    r"\[ s = (k_1+k_2)^2 = 2k_1\cdot k_2 \]",
    r"\[ S = \ln\frac{N!}{n!(N-n)!} = N\ln N - n\ln n - (N-n)\ln(N-n) \]",
    r"\[ \coth K \simeq \frac{2 + K^2}{2K} \]",
    r"In relativity a particle of mass $m$ and momentum $p$ has the energy $E$: \[ E^2 = p^2 + m^2 \]",
    "% sigmacheck: skip\n" + r"\[ \sin 2x = \sin x\cos x \]",
]


def verdict_of(parts):
    return min((part.finding.verdict for part in parts), key=list(Verdict).index)


@pytest.mark.parametrize(("text", "right", "wrong"), TWINS)
def test_a_true_display_passes_and_its_twin_is_accused_with_a_mend_that_passes(
    last_display, text, right, wrong
):
    passes = (Verdict.HOLDS, Verdict.APPROXIMATION)
    assert verdict_of(last_display(text)) in passes
    head, _, tail = text.rpartition(right)
    spoiled = head + wrong + tail
    accused = next(part for part in last_display(spoiled) if part.finding.verdict is Verdict.FAILS)
    assert accused.finding.witness is not None
    mend = accused.mend
    assert verdict_of(last_display(spoiled[: mend.start] + mend.text + spoiled[mend.end :])) in passes


@pytest.mark.parametrize("text", INNOCENT)
def test_what_is_no_identity_is_not_accused(last_display, text):
    assert verdict_of(last_display(text)) not in (Verdict.FAILS, Verdict.UNREAD)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"\[ PV = NkT \]", "assumption"),
        (r"\[ PV = NkT \] so \[ T = \frac{PV}{Nk} \]", "holds"),
        (r"\[ \gamma \equiv C_P / C_V \]", "definition"),
        (r"\[ \int_V \rho\, d^3x = M^2 - 1 \]", "undecided"),
        (r"\[ x = \mystery{y} \]", "unread"),
        (r"\[ \cos x = 1 - \frac{\pi + 1}{7} x^2 + O(x^4) \]", "fails"),
        (r"\[ E = a x^2 - b x \] Let $dE/dx = 0$, so \[ 2ax - b = 0 \]", "holds"),
        (r"\[ \cosh x \geq 1 + x^2/2 \]", "holds"),
        (r"\[ [a, a^\dagger] = 1 \] \[ [a^\dagger a, a] = -a \]", "holds"),
        (r"\[ \int_0^1 x\,dx = \frac{1}{3} \]", "fails"),
        ("% sigmacheck: identity\n" + r"\[ (a+b)^2 = a^2 + b^2 \]", "fails"),
        ("% sigmacheck: law\n" + r"\[ \sin 2x = \sin x\cos x \]", "assumption"),
        (
            r"At speed $u$ and acceleration $a$, the distance $s$ in time $t$ is \[ s = ut + at/2 \]",
            "fails",
        ),
        ("% sigmacheck: x length, t time\n" + r"\[ x + t^2 x = \int_V f\,dV \]", "fails"),
    ],
)
def test_verdict(last_display, text, verdict):
    assert verdict_of(last_display(text)) == verdict


def test_the_other_links_of_a_chain_are_checked_beside_an_unread_member(last_display):
    parts = last_display(r"\[ \mystery = (a+b)^2 = a^2 + 3ab + b^2 \]")
    assert [part.finding.verdict for part in parts] == ["unread", "fails"]
    assert r"\mystery" in parts[0].finding.detail


def test_a_condition_after_the_display_is_heeded_and_told(last_display):
    (part,) = last_display(r"\[ \int_0^\infty e^{(c-s)t} dt = \frac{1}{s-c} \] where $s > c$.")
    assert part.finding.verdict == "holds"
    assert "c < s" in part.taken


def test_an_ambiguous_display_holds_under_the_reading_that_is_shown(last_display):
    (part,) = last_display(r"\[ f(x+y) = fx + fy \]")
    assert part.finding.verdict == "holds"
    assert "f(…) is a product" in part.taken
