"""The book's sources, and what each chapter declares in them."""

import ast
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import jupytext
import yaml
from nbformat import NotebookNode

from omegamult._checks import InputError, TaskError, one_of

PACKAGE = Path(__file__).parents[1]
_PARAMETER = re.compile(r"(\w+) = (.+?)  # (.+)")


class Parameter(NamedTuple):
    """A chapter parameter's default, and the comment that documents it."""

    default: Any
    help: str


@dataclass(frozen=True, eq=False)
class Chapter:
    """A page that runs."""

    name: str
    notebook: NotebookNode

    @property
    def title(self) -> str:
        """The first heading."""
        return title_of(self.notebook)

    @property
    def presets(self) -> dict[str, dict[str, Any]]:
        """The parameter values that each preset stands for."""
        return {
            str(name): values for name, values in self.notebook.metadata.get("presets", {}).items()
        }

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The lines of the cell tagged "parameters", each of the form ``name = value  # help``."""
        found = {}
        for cell in tagged(self.notebook, "parameters"):
            for line in cell.source.splitlines():
                if not (match := _PARAMETER.fullmatch(line)):
                    raise TaskError(f"{self.name}: {line!r} is not 'name = value  # help'.")
                found[match[1]] = Parameter(ast.literal_eval(match[2]), match[3])
        return found


def title_of(notebook: NotebookNode) -> str:
    """A notebook's first heading."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search("^# (.+)", prose, re.MULTILINE)
    return heading[1] if heading else "omegamult"


def tags_of(cell: NotebookNode) -> list[str]:
    """A cell's tags."""
    return cell.metadata.get("tags", [])


def tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    """The cells that carry a tag."""
    return [cell for cell in notebook.cells if tag in tags_of(cell)]


@dataclass(frozen=True)
class Book:
    """A folder with `_config.yml`, `_toc.yml` and `book/`."""

    root: Path

    @classmethod
    def installed(cls) -> "Book":
        """The copy inside the package if it came from a wheel, and otherwise the checkout."""
        packaged = PACKAGE / "_book"
        return cls(packaged if (packaged / "book").is_dir() else PACKAGE.parents[1])

    def settings(self, file: str) -> dict[str, Any]:
        """The contents of one of the two YAML files."""
        return yaml.safe_load((self.root / file).read_text(encoding="utf-8"))

    @property
    def pages(self) -> list[str]:
        """The names of all pages, in reading order."""
        toc = self.settings("_toc.yml")
        files = [entry["file"] for part in toc["parts"] for entry in part["chapters"]]
        return [Path(file).name for file in (toc["root"], *files)]

    def text(self, page: str) -> str:
        """A page's source."""
        return (self.root / "book" / f"{page}.md").read_text(encoding="utf-8")

    @property
    def chapter_names(self) -> list[str]:
        """The pages that have code to run."""
        return [page for page in self.pages if "```{code-cell}" in self.text(page)]

    def chapter(self, name: str) -> Chapter:
        """One chapter, by the name of its file."""
        names = self.chapter_names
        if name not in names and name in self.pages:
            raise InputError(f"The page {name!r} has no code to run.")
        return self._read(one_of("chapter", name, names))

    def _read(self, name: str) -> Chapter:
        notebook = jupytext.reads(self.text(name), fmt="md:myst")
        for index, cell in enumerate(notebook.cells):
            cell.id = f"cell-{index}"
        return Chapter(name, notebook)

    def chapters(self) -> list[Chapter]:
        """Every chapter, in reading order."""
        return [self._read(name) for name in self.chapter_names]
