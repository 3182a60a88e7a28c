"""`omegamult sweep` on 1,000 cells of 100,000 draws: one core against two, and peak memory."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

GRID = """
seed: 1
draws: 100000
n_variates: [2, 3, 5, 7, 10]
n_groups: [3, 5]
n_total: {totals}
omega2: [0.1, 0.3, 0.5, 0.7, 0.9]
shape: [equal, single]
"""


def sweep(folder: Path, n_totals: int, jobs: int) -> tuple[float, bytes]:
    grid, out = folder / "grid.yml", folder / f"{n_totals}-{jobs}.csv"
    grid.write_text(GRID.format(totals=[50 * (i + 1) for i in range(n_totals)]))
    command = [sys.executable, "-m", "omegamult", "sweep", grid, "--out", out, "--jobs", str(jobs)]
    out.unlink(missing_ok=True)
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    usage = os.wait4(child.pid, 0)[2]
    seconds = time.perf_counter() - start
    print(
        f"{100 * n_totals:,} cells, {jobs} jobs: {seconds:.1f} s, largest process "
        f"{usage.ru_maxrss / 1000:.0f} MB"
    )
    return seconds, out.read_bytes()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        sweep(Path(name), 1, 2)
        pairs = [[sweep(Path(name), 10, jobs) for jobs in (1, 2)] for _ in range(3)]
    ratios = sorted(one[0] / two[0] for one, two in pairs)
    print("Two cores against one:", *(f"{ratio:.2f}" for ratio in ratios))
    print("The files are identical:", len({run[1] for pair in pairs for run in pair}) == 1)


if __name__ == "__main__":
    main()
