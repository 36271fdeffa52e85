"""The pins resolve, to wheels, wherever the README says that the book runs."""

import os
import subprocess
import sys

import pytest
from support import ROOT

PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]


@pytest.mark.slow
@pytest.mark.parametrize("python", ["3.11.0", "3.12.0", "3.13.0", "3.14.0"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_pins_resolve(platform, python):
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--only-binary", ":all:"]
    command += ["--python-version", python, "--python-platform", platform]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"}
    resolved = subprocess.check_output(
        [*command, "requirements.txt", "requirements-dev.txt"], cwd=ROOT, env=environment, text=True
    )
    assert "cvxpy==" in resolved
