"""An old name of a module leads to today's module, and a wrong name still fails as Python's do."""

import pickle
from importlib import import_module

import pytest
from support import ROOT

import ovp_tutorial as ovp
from ovp_tutorial._moved import MOVED


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("datasets", "shop.datasets"),
        ("families.base", "method.families.base"),
        ("policies.robust.kl", "method.policies.robust.kl"),
        ("policies.relearned", "beyond.learning.relearned"),
        ("localizations.learning.fit", "beyond.learning.fit"),
        ("evaluation.backtest", "shop.backtesting.backtest"),
        ("reading.words", "shop.reading.cells.words"),
    ],
)
def test_an_old_name_gives_the_module_itself_and_leaves_it_unchanged(old, new):
    module = import_module(f"ovp_tutorial.{old}")
    assert module is import_module(f"ovp_tutorial.{new}")
    assert module.__name__ == module.__spec__.name == f"ovp_tutorial.{new}"


@pytest.mark.parametrize("folder", MOVED)
def test_a_wrong_name_fails_in_the_usual_way(folder):
    with pytest.raises(ModuleNotFoundError, match=f"ovp_tutorial.{folder}.nothing"):
        import_module(f"ovp_tutorial.{folder}.nothing")
    assert not hasattr(getattr(ovp, folder), "nothing")


def test_the_table_names_real_folders_and_no_stub_is_left():
    package = ROOT / "ovp_tutorial"
    for old, folders in MOVED.items():
        assert not list(package.glob(f"{old}/**/*.py"))
        assert all(list(package.glob(f"{folder}/__init__.py")) for folder in folders)


def test_a_pickle_that_names_an_old_module_loads():
    assert pickle.loads(b"covp_tutorial.policies.sampled\nSampledOVP\n.") is ovp.SampledOVP
