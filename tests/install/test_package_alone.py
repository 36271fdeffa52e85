"""The package as a stranger installs it: outside the checkout, and without the book's tools."""

import subprocess
import sys
import venv

import pytest
from support import ROOT, readme_example

USE = """
from importlib import metadata, resources
import ovp_tutorial as ovp
from ovp_tutorial import experiments, explorers

assert "site-packages" in ovp.__file__
race = experiments.compare_policies(experiments.SETTINGS["N(20, 1)"])
assert race.summary()["regret %"].idxmin() == "OVP"
assert "DecompressionStream" in explorers.sampling().to_html()
assert "regretOf" in explorers.hedging().to_html()
assert explorers.compare_localizations().widget().children
assert ovp.load_bakery()["item"].nunique() == 105
assert all(getattr(ovp, name) for name in ovp.__all__)
for name in ("py.typed", "shop/datasets/derive.py", "shop/datasets/LICENSE-ddop"):
    assert (resources.files(ovp) / name).is_file(), name
installed = {distribution.name.lower() for distribution in metadata.distributions()}
assert not installed & {"jupyter-book", "sphinx", "jupyterlab", "nbval", "pytest", "ddop"}
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works(source, tmp_path):
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        build = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT]
        subprocess.run(build, check=True)
        (target,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", with_pip=True, symlinks=True)
    python = tmp_path / "env" / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "-q", target], check=True)
    code, promised = readme_example()
    printed = subprocess.check_output([python, "-c", code + USE], cwd=tmp_path, text=True)
    assert printed == promised
