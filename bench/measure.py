"""Whole-process time and peak memory, shared by the benchmarks."""
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SHARED = Path(__file__).resolve().parents[2] / "shared"


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str = ""


def run(command: list, folder: Path | str | None = None, status: int = 0, **environment: str) -> Cost:
    """Runs a command to its end. GNU time reads the peak, since a child of this process would inherit ours."""
    with tempfile.NamedTemporaryFile("r") as report:
        started = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", report.name, *map(str, command)],
                              cwd=folder, env=os.environ | environment, capture_output=True, text=True)
        seconds = time.perf_counter() - started
        if done.returncode != status:
            raise SystemExit(f"{command} failed: {done.stderr[-500:]}")
        return Cost(seconds, int(report.read().split()[-1]) / 1024, done.stdout)


def fastest(command: list, repeats: int = 3) -> Cost:
    return min(run(command) for _ in range(repeats))
