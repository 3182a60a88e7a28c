"""Multivariate omega squared, the effect size for MANOVA.

The names in ``__all__`` are the public interface. The subpackages are the machinery behind them
and behind the book's chapters.
"""

from omegamult._checks import InputError
from omegamult.data.bundled import load_dataset
from omegamult.simulation.sampler import Simulation, simulate
from omegamult.theory.design import Design
from omegamult.theory.estimators import omega_squared

__all__ = [
    "Design",
    "InputError",
    "Simulation",
    "load_dataset",
    "omega_squared",
    "simulate",
]
