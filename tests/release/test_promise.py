"""What a program, a command or a link could rely on in a release still holds.

``promised.json`` is the record. Run this file as a script at a release to add to it.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RECORD = Path(__file__).with_name("promised.json")
NAMESPACES = [
    f"ovp_tutorial{name}" for name in ("", ".datasets", ".experiments", ".explorers", ".plots")
]


def parameters(function):
    """Return each parameter as it would be written, less its annotation."""
    written = []
    for parameter in inspect.signature(function).parameters.values():
        default = "..." if callable(parameter.default) else repr(parameter.default)
        default = "" if parameter.default is parameter.empty else f"={default}"
        written.append(f"{parameter.kind.name.lower()} {parameter.name}{default}")
    return written


def members(kind):
    names = set(dir(kind)) - set(dir(tuple))
    for base in kind.__mro__:
        names |= set(inspect.get_annotations(base))
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return sorted(name for name in names if name == "__call__" or not name.startswith("_"))


def survey():
    """Return today's public names, each with its parameters if it has any."""
    found = {}
    for address in NAMESPACES:
        namespace = import_module(address)
        for name in namespace.__all__:
            value, path = getattr(namespace, name), f"{address}:{name}"
            found[path] = parameters(value) if callable(value) else None
            for member in members(value) if inspect.isclass(value) else []:
                method = getattr(value, member, None)
                found[f"{path}.{member}"] = (
                    parameters(method) if inspect.isfunction(method) else None
                )
    return found


def homes():
    """Return the module that defines each public class, function and constant."""
    found = set()
    for namespace in map(import_module, NAMESPACES):
        for name in namespace.__all__:
            value = getattr(namespace, name)
            module = value.__module__ if callable(value) else source_of(name, namespace)
            found.add(f"{module}:{name}")
    return sorted(found)


def source_of(constant, namespace):
    """Return the module from which a namespace imports a constant."""
    module = re.search(rf"from (\S+) import .*\b{constant}\b", inspect.getsource(namespace))[1]
    return import_module(module, namespace.__name__).__name__


def targets():
    return re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)


def pages():
    return re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())


def still_fits(promised, today):
    """Return whether every call that fitted the promised parameters means the same today."""
    by_position = [each for each in promised if each.startswith("positional")]
    added = [each for each in today if each not in promised]
    return (
        today[: len(by_position)] == by_position
        and set(promised) <= set(today)
        and all("=" in each or each.startswith("var_") for each in added)
    )


@pytest.fixture(scope="module")
def record():
    return json.loads(RECORD.read_text())


def test_every_released_name_takes_its_released_arguments(record):
    today = survey()
    assert [name for name in record["names"] if name not in today] == []
    changed = {
        name: today[name]
        for name, promised in record["names"].items()
        if promised is not None and not still_fits(promised, today[name])
    }
    assert changed == {}


def test_a_released_name_can_still_be_imported_from_its_module(record):
    for module, _, name in (home.partition(":") for home in record["homes"]):
        assert hasattr(import_module(module), name), (module, name)


def test_a_released_module_is_an_attribute_of_the_package():
    # The release loaded these with the package, so a program need not have imported them.
    script = "import ovp_tutorial as ovp; assert ovp.policies.robust.kl.KLDRO is ovp.KLDRO"
    script += "; assert ovp.localizations.learned.learn_localization is ovp.learn_localization"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    "program", sorted(RECORD.parent.glob("program_*.py")), ids=lambda p: p.stem
)
def test_a_program_of_a_release_runs_unchanged_and_without_a_warning(program):
    subprocess.run([sys.executable, "-W", "error", program], check=True)


def test_make_targets_and_pages_remain(record):
    from support import moved_pages  # Not on the path when this file runs as a script.

    assert set(record["targets"]) <= set(targets())
    assert {moved_pages().get(page, page) for page in record["pages"]} <= set(pages())


@pytest.mark.parametrize(
    ("today", "fits"),
    [
        (["positional_or_keyword a", "keyword_only b=1", "keyword_only c=2"], True),
        (["positional_or_keyword a", "keyword_only b=1", "keyword_only c"], False),
        (["positional_or_keyword c=2", "positional_or_keyword a", "keyword_only b=1"], False),
        (["positional_or_keyword a", "keyword_only b=2"], False),
        (["positional_or_keyword z", "keyword_only b=1"], False),
    ],
)
def test_only_a_new_optional_argument_keeps_a_promise(today, fits):
    assert still_fits(["positional_or_keyword a", "keyword_only b=1"], today) == fits


if __name__ == "__main__":
    kept = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    lists = {"homes": homes(), "targets": targets(), "pages": pages()}
    merged = {key: sorted({*kept.get(key, []), *values}) for key, values in lists.items()}
    merged["names"] = kept.get("names", {}) | survey()
    RECORD.write_text(json.dumps(merged, indent=1) + "\n")
