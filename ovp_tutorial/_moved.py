"""Keep the imports of earlier releases working, from one table of what has moved."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

#: Each released folder, and the folders that now hold its files under the same names.
MOVED = {
    "datasets": ["shop/datasets"],
    "evaluation": ["method/evaluation", "shop/backtesting", "shop/tables"],
    "families": ["method/families"],
    "integration": ["method/integration"],
    "localizations": ["method/localizations", "beyond/learning", "beyond"],
    "own_data": ["shop/own_data"],
    "planning": ["shop/planning", "shop/planning/*"],
    "policies": ["method/policies", "beyond/learning", "beyond/products"],
    "predictive": ["method/predictive"],
    "problems": ["method/problems", "shop/tables"],
    "reading": ["shop/reading", "shop/reading/*"],
    "solvers": ["method/solvers", "beyond/products"],
}
_PACKAGE = Path(__file__).parent


class OldNames(MetaPathFinder, Loader):
    """Answers an import by an old name with today's module itself, so no class exists twice."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, *parts = name.split(".")
        if package != __package__ or not parts or parts[0] not in MOVED:
            return None
        folders, inside = MOVED[parts[0]], parts[1:]
        if not inside and len(folders) > 1:
            return ModuleSpec(name, self, is_package=True)
        today = _find(folders, inside)
        return ModuleSpec(name, self, loader_state=today) if today else None

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return None if spec.loader_state else _SplitFolder(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if module.__spec__ and (today := module.__spec__.loader_state):
            sys.modules[module.__name__] = import_module(today)


class _SplitFolder(ModuleType):
    """Stands in for a folder whose files went several ways, and has them as its attributes."""

    def __getattr__(self, name: str) -> ModuleType:
        if not _find(MOVED[self.__name__.rpartition(".")[2]], [name]):
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return import_module(f"{self.__name__}.{name}")


def _find(folders: list[str], inside: list[str]) -> str | None:
    """Return the name of the first module at this path inside any of the folders."""
    for folder in folders:
        place = "/".join([folder, *inside])
        for file in (*_PACKAGE.glob(f"{place}.py"), *_PACKAGE.glob(f"{place}/__init__.py")):
            parts = file.relative_to(_PACKAGE.parent).with_suffix("").parts
            return ".".join(parts).removesuffix(".__init__")
    return None
