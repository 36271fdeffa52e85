"""Settings shared by the tests, the docstring examples and the chapters under nbval."""

import os

import pytest
from scipy import stats

import ovp_tutorial

# Chapter kernels inherit this: a bar that shows only on slow machines cannot be compared.
os.environ["TQDM_DISABLE"] = "1"

# These are run as programs, each in a process of its own.
collect_ignore_glob = ["tests/release/program_*.py"]


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    # The stored outputs are those that the site shows, so nbval has to ask for the same.
    if item.path.suffix == ".ipynb":
        os.environ["OVP_PUBLISHING"] = "1"
    else:
        os.environ.pop("OVP_PUBLISHING", None)


@pytest.fixture(autouse=True)
def _names_for_examples(doctest_namespace):
    import numpy

    doctest_namespace.update(np=numpy, ovp=ovp_tutorial, stats=stats)
