"""The commands of LaTeX and its common packages, by what they do in a formula. Names lack the backslash."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _pairs(text: str) -> dict[str, str]:
    """Words such as `a,b>c` say that a and b mean c."""
    pairs = (word.rpartition(":") for word in text.split())
    return {name: meaning for names, _, meaning in pairs for name in names.split(",")}


GREEK = _words(
    """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu
    xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi
    Pi Sigma Upsilon Phi Psi Omega"""
)
LETTERS = GREEK | _words("hbar ell imath jmath aleph wp Box square emptyset varnothing")
# These can only be part of a name, as in a subscript.
MARKS = _words(
    """dagger ddagger prime perp bot top parallel uparrow downarrow Uparrow Downarrow odot bullet intercal
    triangle diamond sharp flat natural S # % @ ? " ` checkmark"""
)
SYNONYMS = _pairs(
    """dfrac,tfrac,cfrac,nicefrac,sfrac,flatfrac:frac dbinom,tbinom:binom le,leqslant,leqq:leq
    ge,geqslant,geqq:geq ne:neq lsim:lesssim gsim,gtrapprox:gtrsim lessapprox:lesssim dag:dagger
    hslash:hbar rchi:chi ldots,cdots,dotsb,dotsc,dotsm,dotsi,dotso,vdots,ddots,hdots:dots widehat:hat
    widetilde:tilde overline:bar overrightarrow,vv,va,vectorarrow:vec vdot,dotproduct,cdotp,centerdot:cdot
    cross,cp,crossproduct:times rightarrow,longrightarrow,mapsto,longmapsto,rightsquigarrow:to lbrace:{
    rbrace:} Vert:| land:wedge coloneqq,coloneq,defeq,triangleq,doteq,eqqcolon,eqdef:equiv
    approxeq,cong,thickapprox:approx
    Longrightarrow,implies,therefore,iff,Leftrightarrow,Longleftrightarrow,Leftarrow,impliedby:Rightarrow
    bm,boldsymbol,pmb,vb,vectorbold,bold,mathbfit,symbf,textbf:mathbf mathscr:mathcal
    mathds,mathbbm,Bbb:mathbb textrm,textnormal,mbox,hbox,textup,textsf,texttt,textsc,emph,qq,qqtext:text
    mathsf,mathtt,mathup:mathrm textit,mathnormal:mathit ev,expectationvalue:expval
    matrixel,matrixelement:mel ip,innerproduct:braket Braket:braket Bra:bra Ket:ket
    op,outerproduct,dyad:ketbra commutator:comm anticommutator,pb,poissonbracket:acomm absolutevalue:abs
    derivative,odv:dv partialderivative,pderivative:pdv differential,dif,diff:dd evaluated:eval
    quantity:qty gradient:grad divergence:div stackrel:overset varpropto:propto newline,cr:\\
    varGamma:Gamma varDelta:Delta varOmega:Omega varPhi:Phi varPsi:Psi uppi:pi upmu:mu
    iint,iiint,oiint:oint Set:set trace:tr Trace:Tr intop:int
        xlongrightarrow:xrightarrow"""
) | {"lbrack": "[", "rbrack": "]"}

FONTS = _words("mathbf mathcal mathbb mathfrak")
SWITCHES = _pairs("rm,sf,tt:mathrm bf,boldmath:mathbf cal:mathcal it,mit,em:mathit")
ACCENTS = _words("hat tilde bar vec dot ddot dddot check breve acute grave underline mathring slashed")
BIG_OPERATORS = _words("sum prod int oint lim")

# The name of each function in sympy, or nothing if it has no numerical meaning here.
FUNCTIONS = _pairs(
    """sin:sin cos:cos tan,tg:tan cot,ctg,cotan:cot sec:sec csc,cosec:csc sinh,sh:sinh cosh,ch:cosh
    tanh:tanh coth:coth sech:sech csch,cosech:csch arcsin,asin:asin arccos,acos:acos
    arctan,atan,arctg:atan arccot:acot arcsinh,arsinh,asinh:asinh arccosh,arcosh,acosh:acosh
    arctanh,artanh,atanh:atanh arccoth,arcoth:acoth exp:exp ln,log:log erf,Erf:erf erfc,Erfc:erfc
    erfi:erfi sinc:sinc sgn,sign:sign Re:re Im:im arg:arg max:Max min:Min Ai:airyai Bi:airybi Si:Si Ci:Ci
    Ei:Ei det,Det:det tr,Tr:trace gcd: Str: str: Sdet: sdet: diag: dim: ker: deg: sup: inf: Pr: Res: Var:
    var: Cov: cov: rank: span: Pf: Li: lg: limsup: liminf: argmax: argmin: grad: div: curl: rot: Span:
    adj: perm:"""
)

RELATIONS = _words(
    """equiv approx simeq sim propto to leq geq neq ll gg lesssim gtrsim in notin subset subseteq supset
    leftrightarrow longleftrightarrow leftarrow gets asymp rightleftharpoons ni"""
)
PRODUCTS = _words("cdot times otimes circ ast star wedge cup cap setminus")
SIGNS = _words("pm mp oplus")
SIZES = _words("big Big bigg Bigg bigm Bigm biggm Biggm middle")
OPENING_SIZES = _words("left bigl Bigl biggl Biggl mleft")
CLOSING_SIZES = _words("right bigr Bigr biggr Biggr mright")
OPENERS = _words("{ langle lfloor lceil")
CLOSERS = _words("} rangle rfloor rceil")

SILENT = _words(
    """, ; : ! > / - nonumber notag displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits
    thinspace medspace thickspace negthinspace negmedspace relax protect xspace allowbreak displaybreak
    strut mathstrut qedhere small tiny footnotesize scriptsize normalsize large Large par hline nobreak
    noindent centering unskip ignorespaces smallskip medskip bigskip vfill IEEEnonumber IEEEyesnumber
    qed"""
)
WIDE_SPACES = _words("quad qquad enspace hfill")
# How many arguments are dropped. After those of a wrapper comes one more, which is kept.
DROPPED = {
    **dict.fromkeys(_words("label tag phantom hphantom vphantom vspace color index footnote marginnote"), 1),
    **dict.fromkeys(_words("marginpar noalign cite eqref ref mspace"), 1),
    **dict.fromkeys(_words("rule setlength"), 2),
}
WRAPPERS = {
    **dict.fromkeys(
        _words("boxed Aboxed fbox tcboxmath tcbhighmath lefteqn ensuremath smash mathop mathrel"), 0
    ),
    **dict.fromkeys(_words("mathbin mathord mathinner mathclap mathllap mathrlap shoveleft shoveright"), 0),
    **dict.fromkeys(_words("mathopen mathclose substack num cancel bcancel xcancel mathit"), 0),
    **dict.fromkeys(_words("textcolor colorbox mathcolor cancelto raisebox scalebox"), 1),
}
ROW_ENVIRONMENTS = _words(
    """equation align alignat flalign xalignat eqnarray gather multline displaymath empheq dmath
    IEEEeqnarray subeqnarray split aligned alignedat gathered multlined subequations subarray"""
)
MATRICES = _words("matrix pmatrix bmatrix Bmatrix vmatrix smallmatrix psmallmatrix bsmallmatrix array")
CASES = _words("cases dcases rcases")

PHYSICS_COMMANDS = _words(
    """abs norm eval order comm acomm vb va vu vdot cross grad div curl laplacian tr Tr dd dv pdv fdv bra
    ket braket ketbra expval ev mel qty mqty erf rank"""
)

# A word in a display that joins two statements, and is no factor.
CONNECTIVES = _words(
    """for if when whenever where with and or so as then thus hence therefore since because otherwise else
    at in on by i.e. ie e.g. s.t. but which gives while unless provided even odd all any is are of to
    the"""
)
