"""Multivariate omega squared, the effect size for MANOVA.

The names in ``__all__`` are the public interface. The subpackages are the machinery behind them
and behind the book's chapters.
"""

from omegamult._checks import InputError
from omegamult.data.bundled import load_dataset
from omegamult.data.reader import read_table
from omegamult.models.crossproducts import CrossProducts
from omegamult.models.guttman import Stage, rank_reduction
from omegamult.models.hypothesis import HypothesisTest
from omegamult.models.linear_model import LinearModel, linear_model
from omegamult.models.manova import Manova, manova
from omegamult.models.multivariate import MultivariateTest
from omegamult.models.occasions import AdjustedProfile, adjusted_profile
from omegamult.models.profile import profile, profile_from_summary
from omegamult.models.profile_result import Profile
from omegamult.models.ranks import rank_test
from omegamult.simulation.sampler import Simulation, simulate
from omegamult.theory.design import Design
from omegamult.theory.distribution import WilksDistribution, wilks_distribution
from omegamult.theory.estimators import omega_squared
from omegamult.theory.intervals import Interval, confidence_interval
from omegamult.theory.planning import power, sample_size_for_power, sample_size_for_width
from omegamult.theory.roy import roy_p_value

__all__ = [
    "AdjustedProfile",
    "CrossProducts",
    "Design",
    "HypothesisTest",
    "InputError",
    "Interval",
    "LinearModel",
    "Manova",
    "MultivariateTest",
    "Profile",
    "Simulation",
    "Stage",
    "WilksDistribution",
    "adjusted_profile",
    "confidence_interval",
    "linear_model",
    "load_dataset",
    "manova",
    "omega_squared",
    "power",
    "profile",
    "profile_from_summary",
    "rank_reduction",
    "rank_test",
    "read_table",
    "roy_p_value",
    "sample_size_for_power",
    "sample_size_for_width",
    "simulate",
    "wilks_distribution",
]
