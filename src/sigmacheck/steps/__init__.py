"""sympy building blocks for derivations: objects that print as written and can evaluate themselves."""

from sigmacheck._sympy_guards import install_guards
from sigmacheck.steps.angular import HyperbolicIntegral, UnitaryIntegral, hyperbolic_jacobian
from sigmacheck.steps.band import ParabolicBand
from sigmacheck.steps.berezin import Berezin
from sigmacheck.steps.bracket import Bracket
from sigmacheck.steps.channels import Decoupling, decouple
from sigmacheck.steps.decoupling import hubbard_stratonovich
from sigmacheck.steps.explicit import IndexedMatrix
from sigmacheck.steps.fields import Boson, Dot, Fermion, FieldIntegral, split_by_degree
from sigmacheck.steps.gaussian import GaussianIntegral
from sigmacheck.steps.generating_function import GeneratingFunction, LocalTrace, green, smeared_density
from sigmacheck.steps.grassmann import Grassmann, normal_order
from sigmacheck.steps.group_integrals import chiral_integral, unitary_integral
from sigmacheck.steps.gue import DeterminantRatio, HermiteKernel, MeanTraces
from sigmacheck.steps.haar import HaarAverage
from sigmacheck.steps.hermitian import HermitianIntegral, MatrixDelta
from sigmacheck.steps.ingham_siegel import ConeIntegral, GramDensity, InghamSiegel, Positive
from sigmacheck.steps.manifolds import SaddleManifold, SaddleOrbit
from sigmacheck.steps.matrices import NamedMatrix, QuaternionDeterminant, SymplecticUnit
from sigmacheck.steps.matrix_functions import MatrixExp, MatrixLog
from sigmacheck.steps.matrix_integral import KroneckerSum, MatrixIntegral
from sigmacheck.steps.named import Named
from sigmacheck.steps.node import Node
from sigmacheck.steps.operators import Element, Operator, Tr, TrLn
from sigmacheck.steps.poles import PoleIntegral
from sigmacheck.steps.quadratic import integrate_out
from sigmacheck.steps.radial import RadialIntegral, over_eigenvalues, over_lengths
from sigmacheck.steps.replicas import ReplicaLimit
from sigmacheck.steps.ring import Ring
from sigmacheck.steps.roots import saddle_points
from sigmacheck.steps.saddle import SaddleSeries, saddle_weight
from sigmacheck.steps.signs import EvenPart, SignSum
from sigmacheck.steps.singular import ContourIntegral, MatsubaraSum, PrincipalValue
from sigmacheck.steps.special import HalfGaussian, Hermite
from sigmacheck.steps.thimbles import SaddleSum, merging_saddles, saddle_sum
from sigmacheck.steps.unitary_mean import hciz
from sigmacheck.steps.variation import Expansion, Variation
from sigmacheck.steps.vectors import VectorIntegral
from sigmacheck.steps.wick import Pairings, WickAverage

install_guards()

__all__ = [
    "Berezin",
    "Boson",
    "Bracket",
    "ConeIntegral",
    "ContourIntegral",
    "Decoupling",
    "DeterminantRatio",
    "Dot",
    "Element",
    "EvenPart",
    "Expansion",
    "Fermion",
    "FieldIntegral",
    "GaussianIntegral",
    "GeneratingFunction",
    "GramDensity",
    "Grassmann",
    "HaarAverage",
    "HalfGaussian",
    "Hermite",
    "HermiteKernel",
    "HermitianIntegral",
    "HyperbolicIntegral",
    "IndexedMatrix",
    "InghamSiegel",
    "KroneckerSum",
    "LocalTrace",
    "MatrixDelta",
    "MatrixExp",
    "MatrixIntegral",
    "MatrixLog",
    "MatsubaraSum",
    "MeanTraces",
    "Named",
    "NamedMatrix",
    "Node",
    "Operator",
    "Pairings",
    "ParabolicBand",
    "PoleIntegral",
    "Positive",
    "PrincipalValue",
    "QuaternionDeterminant",
    "RadialIntegral",
    "ReplicaLimit",
    "Ring",
    "SaddleManifold",
    "SaddleOrbit",
    "SaddleSeries",
    "SaddleSum",
    "SignSum",
    "SymplecticUnit",
    "Tr",
    "TrLn",
    "UnitaryIntegral",
    "Variation",
    "VectorIntegral",
    "WickAverage",
    "chiral_integral",
    "decouple",
    "green",
    "hciz",
    "hubbard_stratonovich",
    "hyperbolic_jacobian",
    "integrate_out",
    "merging_saddles",
    "normal_order",
    "over_eigenvalues",
    "over_lengths",
    "saddle_points",
    "saddle_sum",
    "saddle_weight",
    "smeared_density",
    "split_by_degree",
    "unitary_integral",
]
