"""A Jupyter kernel of this very Python, which runs one chapter after another."""

import logging
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from omegamult._checks import InputError, TaskError, UnknownNameError
from omegamult.publish.chapters import Chapter

# One BLAS thread a kernel: chapters already run side by side, and sums keep one order.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# On a new machine matplotlib logs that it is building its font cache, which is no chapter's fault.
# What outlives a reset is imported modules, which the collector need not search again.
_RESET = """__import__("logging").getLogger("matplotlib").setLevel("ERROR")
get_ipython().reset(new_session=True)
__import__("gc").freeze()"""

# Failures are raised. Left alone, papermill would also log the kernels that we stop on purpose.
logging.getLogger("papermill").addHandler(logging.NullHandler())


class _Manager(KernelManager):
    """Remembers its client: papermill opens one for each notebook and leaves it open."""

    last_client: Any = None

    def client(self, **options: Any) -> Any:
        self.last_client = super().client(**options)
        return self.last_client


class Kernel:
    """Starting a kernel costs more than running most chapters, so it is kept and cleared."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="omegamult-", ignore_cleanup_errors=True)
        folder = Path(self._folder.name)
        # A socket path may have about 100 characters at most.
        local = os.name == "posix" and len(os.fsencode(folder)) < 90
        self._manager = _Manager(
            # No kernelspec of the user's may stand in for this interpreter.
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            client_class="jupyter_client.asynchronous.AsyncKernelClient",
            connection_file=str(folder / "kernel.json"),
            **({"transport": "ipc", "ip": str(folder / "k")} if local else {}),
        )
        self._manager.start_kernel(
            cwd=str(folder),
            env=os.environ
            | _ONE_THREAD
            | {"IPYTHONDIR": str(folder), "PYTHONPATH": _search_path()},
            extra_arguments=["--HistoryManager.enabled=False", "--log-level=ERROR"],
        )

    def run(self, chapter: Chapter, parameters: dict[str, Any]) -> NotebookNode:
        """The chapter, executed by papermill in an empty namespace."""
        source = Path(self._folder.name) / f"{chapter.name}.ipynb"
        nbformat.write(chapter.notebook, source)
        try:
            self._clear()
            return papermill.execute_notebook(
                source,
                None,
                parameters,
                kernel_name="python3",
                progress_bar=False,
                km=self._manager,
            )
        except papermill.PapermillExecutionError as error:
            raise _explained(chapter, error) from None
        except DeadKernelError:
            raise TaskError(
                f"Chapter {chapter.name} killed its kernel; memory may have run out."
            ) from None
        finally:
            if self._manager.last_client:
                self._manager.last_client.stop_channels()

    def _clear(self) -> None:
        client = self._manager.blocking_client()
        client.start_channels(stdin=False, hb=False, control=False)
        client.parent = self._manager
        try:
            client.wait_for_ready(timeout=120)
            client.execute(_RESET, silent=True, reply=True, timeout=120)
        finally:
            client.stop_channels()

    def kill(self) -> None:
        """End the kernel's process at once, from any thread."""
        if process := getattr(self._manager.provisioner, "process", None):
            process.kill()

    def close(self) -> None:
        """Stop the kernel and remove its files."""
        self._manager.shutdown_kernel(now=True)
        self._folder.cleanup()


def _search_path() -> str:
    """PYTHONPATH with absolute entries, since the kernel starts in a folder of its own."""
    entries = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return os.pathsep.join(str(Path(entry).resolve()) for entry in entries)


def _explained(chapter: Chapter, error: papermill.PapermillExecutionError) -> Exception:
    if error.ename in (InputError.__name__, UnknownNameError.__name__):
        return InputError(f"{chapter.name}: {error.evalue}")
    code = re.sub("^", "    ", error.source, flags=re.MULTILINE)
    return TaskError(
        f"Chapter {chapter.name} failed in code cell {error.exec_count}: "
        f"{error.ename}: {error.evalue}\n{code}"
    )
