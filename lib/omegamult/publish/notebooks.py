"""An executed chapter in its two published forms: for Sphinx, and for JupyterLab."""

import ast
import copy
import itertools
import re
from collections.abc import Iterator

from nbformat import NotebookNode, v4

from omegamult.publish.chapters import tags_of

_GLUE = re.compile(r"\{glue:text\}`(\w+)`")
_PAGE_LINK = re.compile(r"\[([^\]]+)\]\((\w+)\.md\)")


def attachments(notebook: NotebookNode) -> dict[str, str]:
    """The files that the chapter asks to have written, by name."""
    return {
        output.metadata.omegamult_file: output.metadata.text
        for output in _outputs(notebook)
        if _is_attachment(output)
    }


def relink(markdown: str, folder: str, home: str) -> str:
    """Point links at the staged pages. `folder` leads from this page to `book/`."""

    def link(match: re.Match[str]) -> str:
        return f"[{match[1]}]({'/index' if match[2] == home else folder + match[2]})"

    return _PAGE_LINK.sub(link, markdown)


def for_sphinx(executed: NotebookNode, source_url: str, folder: str, home: str) -> NotebookNode:
    """The notebook that becomes a page of the site, with a link to its download."""
    notebook = copy.deepcopy(executed)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = relink(cell.source, folder, home)
            continue
        cell.outputs = [output for output in cell.outputs if not _is_attachment(output)]
        options: dict[str, object] = {}
        if "parameters" in tags_of(cell):
            cell.metadata.tags.append("remove-cell")
        if "solution" in tags_of(cell):
            options |= {
                "code_prompt_show": "Show the solution",
                "code_prompt_hide": "Hide the solution",
            }
        for output in cell.outputs:
            if about := output.get("metadata", {}).get("image/png"):
                options["image"] = {"alt": about["alt"]}
        cell.metadata["mystnb"] = options
    link = f'<a href="{source_url}" download>Download this page as a notebook</a>'
    offer = f'<p class="om-download">{link}</p>'
    first = notebook.cells[0]
    first.source = re.sub(
        "^# .+", lambda title: f"{title[0]}\n\n{offer}", first.source, count=1, flags=re.MULTILINE
    )
    return notebook


def for_jupyter(executed: NotebookNode) -> NotebookNode:
    """The notebook that readers download: plain Markdown, with the machinery folded away.

    A paragraph that quotes computed values becomes a folded code cell, so that it is right
    after a rerun too.
    """
    notebook, glued = copy.deepcopy(executed), _glued_values(executed)
    cells: list[NotebookNode] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cells.extend(_plain_prose(cell.source, glued))
            continue
        cell.outputs = [o for o in cell.outputs if not (_is_attachment(o) or _is_glue(o))]
        tags = set(tags_of(cell))
        if tags & {"parameters", "hide-input", "hide-cell", "remove-input", "remove-cell"}:
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": "solution" in tags}
        cells.append(cell)
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    notebook.cells = cells
    del notebook.metadata["omegamult"]
    return notebook


def _plain_prose(markdown: str, glued: dict[str, str]) -> Iterator[NotebookNode]:
    paragraphs = _PAGE_LINK.sub(r"*\1*", markdown).split("\n\n")
    for computed, run in itertools.groupby(paragraphs, lambda text: bool(_GLUE.search(text))):
        text = "\n\n".join(run)
        if not computed:
            yield v4.new_markdown_cell(text)
            continue
        filled = _GLUE.sub(lambda match: glued[match[1]], text)
        yield v4.new_code_cell(
            f'# A paragraph that quotes results.\npage.fill(r"""{text}\n""")',
            metadata={"tags": ["remove-input"], "jupyter": {"source_hidden": True}},
            outputs=[
                v4.new_output("display_data", {"text/markdown": filled, "text/plain": filled})
            ],
        )


def _glued_values(notebook: NotebookNode) -> dict[str, str]:
    values = {}
    for output in filter(_is_glue, _outputs(notebook)):
        scrap = output.metadata.scrapbook
        values[scrap.name] = ast.literal_eval(output.data[scrap.mime_prefix + "text/plain"])
    return values


def _outputs(notebook: NotebookNode) -> Iterator[NotebookNode]:
    return (output for cell in notebook.cells for output in cell.get("outputs", []))


def _is_glue(output: NotebookNode) -> bool:
    return "scrapbook" in output.get("metadata", {})


def _is_attachment(output: NotebookNode) -> bool:
    return "omegamult_file" in output.get("metadata", {})
