"""Putting finished files into a folder that may hold an earlier build, and files of the user's."""

import json
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from omegamult._checks import InputError

RECORDS = ".omegamult"


class OutputFolder:
    """A folder with a list of the files that `maker` has put there. No other file is touched."""

    def __init__(self, path: Path, maker: str) -> None:
        self.path = path
        self._list = Path(RECORDS, f"{maker}.json")
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file, but the output must be a folder.")

    def _own_files(self) -> set[Path]:
        try:
            names = json.loads((self.path / self._list).read_text(encoding="utf-8"))
            files = {Path(name) for name in names}
        except (OSError, ValueError, TypeError):
            return set()
        root = self.path.resolve()
        return {file for file in files if (root / file).resolve().is_relative_to(root)}

    def check_free(self, files: Iterable[Path]) -> None:
        """Refuse if writing `files` would replace something that we did not make."""
        own = self._own_files()
        for file in files:
            blocked = [f for f in file.parents if (self.path / f).is_file()]
            target = self.path / file
            if target.is_dir() or ((target.exists() or target.is_symlink()) and file not in own):
                blocked.append(file)
            if blocked:
                raise InputError(
                    f"{self.path / blocked[0]} is in the way, and omegamult did not make it. "
                    "Move it, or choose another folder with --out."
                )

    @contextmanager
    def stage(self) -> Iterator[Path]:
        """A scratch folder on the same disk, from which files can be moved in an instant."""
        fresh = not self.path.exists()
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            with tempfile.TemporaryDirectory(prefix=f"{RECORDS}-", dir=self.path) as scratch:
                yield Path(scratch).resolve()
        finally:
            if fresh:
                with suppress(OSError):
                    self.path.rmdir()

    def install(self, source: Path) -> None:
        """Move in every file under `source`, and remove our earlier files that it lacks."""
        files = {path.relative_to(source) for path in source.rglob("*") if path.is_file()}
        self.check_free(sorted(files))
        earlier = self._own_files()
        with _uninterrupted():
            # Listed before they arrive, so that even after a power cut the next build knows them.
            self._record(earlier | files, source)
            for file in files:
                self._move(source, file)
            for file in earlier - files:
                (self.path / file).unlink(missing_ok=True)
            self._record(files, source)

    def _record(self, files: set[Path], source: Path) -> None:
        (source / RECORDS).mkdir(exist_ok=True)
        names = sorted(file.as_posix() for file in files)
        (source / self._list).write_text(json.dumps(names, indent=0), encoding="utf-8")
        self._move(source, self._list)

    def _move(self, source: Path, file: Path) -> None:
        (self.path / file).parent.mkdir(parents=True, exist_ok=True)
        (source / file).replace(self.path / file)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C and a polite kill for the few milliseconds in which files are swapped."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
