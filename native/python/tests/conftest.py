import numpy as np
import pytest


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture
def rows(random):
    return random.normal(size=(60, 5))


@pytest.fixture
def demands(random):
    return random.normal(size=(8, 5))
