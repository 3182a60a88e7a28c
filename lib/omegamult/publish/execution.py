"""Running chapters side by side, and knowing when an earlier run still holds."""

import copy
import hashlib
import json
import platform
import queue
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode

from omegamult._checks import TaskError
from omegamult.publish.chapters import PACKAGE, Chapter, tagged, tags_of
from omegamult.publish.kernel import Kernel

Progress = Callable[[str], None]


class Job(NamedTuple):
    """A chapter with a value for each of its parameters."""

    chapter: Chapter
    parameters: dict[str, Any]

    def without(self, *tags: str) -> "Job":
        """The same job, less the cells that carry any of these tags."""
        notebook = copy.deepcopy(self.chapter.notebook)
        notebook.cells = [cell for cell in notebook.cells if not set(tags) & set(tags_of(cell))]
        return self._replace(chapter=Chapter(self.chapter.name, notebook))

    def fingerprint(self) -> str:
        """A digest of everything on which the results depend. No chapter depends on another."""
        inputs = [self.chapter.notebook, self.parameters, _environment()]
        if file := self.parameters.get("data_file"):
            with Path(file).open("rb") as content:
                inputs.append(hashlib.file_digest(content, "sha256").hexdigest())
        return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


@cache
def _environment() -> str:
    """A digest of the library with its data, of Python, and of every installed version."""
    versions = sorted(f"{found.name} {found.version}" for found in metadata.distributions())
    digest = hashlib.sha256(
        repr([platform.python_version(), platform.machine(), versions]).encode()
    )
    for path in sorted(PACKAGE.rglob("*")):
        inside = path.relative_to(PACKAGE)
        if path.is_file() and not {"__pycache__", "_book"} & set(inside.parts):
            digest.update(inside.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def execute(jobs: Sequence[Job], workers: int, progress: Progress) -> dict[str, NotebookNode]:
    """The executed notebooks, by chapter. The first failure, or an interrupt, stops them all."""
    kernels: list[Kernel] = []
    idle: queue.SimpleQueue[Kernel] = queue.SimpleQueue()

    def run(job: Job) -> tuple[NotebookNode, float]:
        kernel, start = idle.get(), time.perf_counter()
        try:
            return _tidied(kernel.run(*job), job), time.perf_counter() - start
        finally:
            idle.put(kernel)

    done: dict[str, NotebookNode] = {}
    pool = ThreadPoolExecutor(workers)
    try:
        for _ in range(min(workers, len(jobs))):
            kernels.append(Kernel())
            idle.put(kernels[-1])
        # The longest go first, so that no core is left to finish alone.
        ordered = sorted(jobs, key=lambda job: -job.chapter.notebook.metadata.get("cost", 0))
        names = {pool.submit(run, job): job.chapter.name for job in ordered}
        for future in as_completed(names):
            done[names[future]], seconds = future.result()
            progress(f"[{len(done)}/{len(jobs)}] {names[future]} ran in {seconds:.1f} s")
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for kernel in kernels:
            kernel.kill()
        pool.shutdown()
        for kernel in kernels:
            kernel.close()
    return done


def _tidied(notebook: NotebookNode, job: Job) -> NotebookNode:
    """Drop paths and timings, and write this run's values into both parameter cells."""
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": notebook.metadata.language_info,
        "papermill": {"parameters": job.parameters},
        "omegamult": {"fingerprint": job.fingerprint()},
    }
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise TaskError(
                    f"Chapter {job.chapter.name} gave a warning in code cell "
                    f"{cell.execution_count}: {output.text.strip()}"
                )
    declared = job.chapter.parameters
    lines = [
        f"{name} = {value!r}  # {declared[name].help}" for name, value in job.parameters.items()
    ]
    for tag in ("parameters", "injected-parameters"):
        for cell in tagged(notebook, tag):
            cell.source, cell.id = "\n".join(lines), tag
    return notebook
