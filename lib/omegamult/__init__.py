"""Multivariate omega squared, the effect size for MANOVA.

The names in ``__all__`` are the public interface. The subpackages are the machinery behind them
and behind the book's chapters.
"""

from omegamult._checks import InputError
from omegamult.data.bundled import load_dataset
from omegamult.simulation.sampler import Simulation, simulate
from omegamult.theory.design import Design
from omegamult.theory.distribution import WilksDistribution, wilks_distribution
from omegamult.theory.estimators import omega_squared
from omegamult.theory.intervals import Interval, confidence_interval
from omegamult.theory.planning import power, sample_size_for_power, sample_size_for_width
from omegamult.theory.roy import roy_p_value

__all__ = [
    "Design",
    "InputError",
    "Interval",
    "Simulation",
    "WilksDistribution",
    "confidence_interval",
    "load_dataset",
    "omega_squared",
    "power",
    "roy_p_value",
    "sample_size_for_power",
    "sample_size_for_width",
    "simulate",
    "wilks_distribution",
]
