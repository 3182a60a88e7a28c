"""`omegamult manova` on a CSV file of a million rows and 10 outcomes: time and peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np


def write_file(path: Path, names: list[str]) -> None:
    """A block at a time: a child's peak memory starts from its parent's."""
    rng = np.random.default_rng(1)
    with path.open("w") as file:
        print("group", *names, sep=",", file=file)
        for _ in range(100):
            groups = rng.integers(5, size=(10_000, 1))
            block = np.hstack([groups, rng.standard_normal((10_000, len(names))) + groups / 10])
            np.savetxt(file, block, "%.17g", ",")


def main() -> None:
    names = [f"y{j}" for j in range(10)]
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "large.csv")
        write_file(data, names)
        command = [sys.executable, "-m", "omegamult", "manova", str(data), "--group", "group"]
        command += [f"--outcome={name}" for name in names]
        for label, extra in (
            ("terminal", []),
            ("with a report", ["--report", f"{folder}/report.html"]),
        ):
            start = time.perf_counter()
            child = subprocess.Popen([*command, *extra], stdout=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            print(
                f"{data.stat().st_size / 1e6:.0f} MB, {label}: "
                f"{time.perf_counter() - start:.0f} s, "
                f"largest process {usage.ru_maxrss / 1000:.0f} MB, status {status}"
            )


if __name__ == "__main__":
    main()
