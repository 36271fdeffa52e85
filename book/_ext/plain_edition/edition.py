"""Lay a page's cells out for a reader: no guards, captions in view, and room for answers."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .citations import Citations
from .markdown import Converter
from .pages import Page, figure_of, read_pages, targets_in

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_SOLUTION = re.compile(
    r"(<details>\n<summary><b>Solution</b>.*?)\n\n</details>", re.DOTALL
)
_PROBLEM = re.compile(r"^\*\*Problem \d", re.MULTILINE)
_RUN_IT = (
    "*This explorer is a still picture until you run its cell, as **Run All** does.*"
)


class Edition:
    """The plain edition of the book in ``root``."""

    def __init__(
        self, root: Path, repository: str | None, site: str | None = None
    ) -> None:
        self.pages, self._repository, self._site = read_pages(root), repository, site
        self.targets = {
            label: to for page in self.pages for label, to in targets_in(page)
        }
        self._citations = Citations(root / "book" / "reference" / "references.bib")

    def notebook(self, page: Page) -> str:
        """Return the text of a page's notebook."""
        cells = self._cells(page)
        for number, cell in enumerate(cells):
            cell.id = f"cell-{number}"
        metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
        return nbformat.writes(new_notebook(cells=cells, metadata=metadata)) + "\n"

    def download(self, page: Page) -> str:
        """Return a page in the format of its source, which is what its download button offers."""
        return (
            self.notebook(page)
            if page.source.suffix == ".ipynb"
            else self._cells(page)[0].source
        )

    def _cells(self, page: Page) -> list[Any]:
        convert, cells = (
            Converter(page.name, self.targets, self._citations, self._site),
            [],
        )
        for cell in page.cells():
            tags = cell.metadata.get("tags", [])
            if cell.cell_type == "markdown":
                cells += _with_room_for_answers(convert(cell.source))
            elif "hide-cell" in tags:
                _add_to_solution(cells[-1], cell)
            elif "remove-cell" not in tags:
                cells += self._code(cell, convert)
        if page.chapter:
            cells[0].source = cells[0].source.replace("# ", f"# {page.chapter}. ", 1)
        kinds = [cell.cell_type for cell in cells]
        if "code" in kinds:
            imports = kinds.index("code")
            folded = {"jupyter": {"source_hidden": True}}
            cells.insert(
                imports, new_code_cell(self._package_check(), metadata=folded)
            )
        return cells

    def _code(self, cell: Any, convert: Converter) -> Iterator[Any]:
        tags, figure = cell.metadata.get("tags", []), figure_of(cell)
        plain = new_code_cell(
            cell.source, outputs=cell.outputs, execution_count=cell.execution_count
        )
        if "parameters" in tags:
            plain.metadata.tags = ["parameters"]
        hidden_on_site = "hide-input" in tags or "remove-input" in tags
        if hidden_on_site and cell.outputs and "explorer" not in tags:
            plain.metadata.jupyter = {"source_hidden": True}
            # A folded cell shows only its first line.
            subject = (
                f"Fig. {self.targets[figure['name']].number}"
                if figure
                else "what follows"
            )
            plain.source = f"# The code for {subject}\n{plain.source}"
        if "explorer" in tags:
            # The page's view needs scripts, which a notebook that is not trusted yet cannot run.
            del plain.outputs[0].data["text/html"]
            yield new_markdown_cell(_RUN_IT)
        if figure:
            name = f"Fig. {self.targets[figure['name']].number}"
            yield plain
            yield new_markdown_cell(f"**{name}.** *{convert(figure['caption'])}*")
        else:
            yield plain

    def _package_check(self) -> str:
        how = "Run 'pip install .' in a copy of the book's repository"
        if self._repository:
            how = f"Run '%pip install git+{self._repository}' in a new cell"
        return f'''# Check that the book's package is installed.
from importlib.util import find_spec

if not find_spec("ovp_tutorial"):
    raise ImportError(
        "This notebook needs the book's package, ovp_tutorial. "
        "{how}, "
        "and then restart the kernel."
    )'''


def _with_room_for_answers(text: str) -> Iterator[Any]:
    """Yield a text's cells, with an empty one before each solution and after a problem."""
    for place, part in enumerate(_SOLUTION.split(text)):
        if place % 2:
            yield new_code_cell()
            yield new_markdown_cell(f"{part}\n\n</details>")
        elif part.strip():
            yield new_markdown_cell(part.strip())
    if _PROBLEM.search(text):
        yield new_code_cell()


def _add_to_solution(solution: Any, cell: Any) -> None:
    """Fold a cell's code, and what it printed, into the solution before it."""
    if not _SOLUTION.fullmatch(solution.source):
        raise ValueError(f"a hidden cell must follow a solution: {cell.source[:60]}")
    printed = [
        output.get("text") or output["data"]["text/plain"] for output in cell.outputs
    ]
    blocks = [
        f"```python\n{cell.source}\n```",
        *(f"It prints:\n\n```text\n{text.rstrip()}\n```" for text in printed),
    ]
    solution.source = "\n\n".join(
        [solution.source.removesuffix("\n\n</details>"), *blocks, "</details>"]
    )
