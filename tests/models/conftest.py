from pathlib import Path

import pandas as pd
import pytest

import omegamult as om


@pytest.fixture(scope="session")
def load():
    """A reference data set, whether or not it is also bundled."""

    def read(name):
        path = Path(__file__).parents[1] / "reference" / f"{name}.csv"
        return pd.read_csv(path) if path.exists() else om.load_dataset(name)

    return read


@pytest.fixture
def hsb2():
    return om.load_dataset("hsb2")
