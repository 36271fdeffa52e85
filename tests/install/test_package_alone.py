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


def git_address(checkout):
    """Return what pip would clone. From a shallow one, git can start itself over and over."""
    question = ["git", "-C", checkout, "rev-parse", "--is-shallow-repository"]
    if subprocess.check_output(question, text=True).strip() != "false":
        pytest.fail("pip must not clone a shallow checkout. Run: git fetch --unshallow")
    return f"git+{checkout.as_uri()}"


def test_a_shallow_checkout_is_refused_before_pip_sees_it(tmp_path):
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    assert git_address(tmp_path).startswith("git+file://")
    (tmp_path / ".git" / "shallow").write_text("1" * 40 + "\n")
    with pytest.raises(pytest.fail.Exception, match="unshallow"):
        git_address(tmp_path)


@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_an_installed_copy_works(source, tmp_path):
    if source == "wheel":
        build = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT]
        subprocess.run(build, check=True)
        (target,) = tmp_path.glob("*.whl")
    else:
        target = git_address(ROOT)
    venv.create(tmp_path / "env", with_pip=True, symlinks=True)
    python = tmp_path / "env" / "bin" / "python"
    # The pins keep another project's new release from failing this test.
    pinned = ["--constraint", ROOT / "requirements.txt"]
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--no-compile", *pinned, target], check=True
    )
    code, promised = readme_example()
    printed = subprocess.check_output([python, "-c", code + USE], cwd=tmp_path, text=True)
    assert printed == promised
