#!/usr/bin/python3
"""Run the classic chain beside Seismic Unix on one thread, file to file, and show that memory does not grow with the file.

Seismic Unix must be on PATH, built with XDR, its default, so that its files are big-endian.
"""
import argparse
import tempfile
from pathlib import Path

import numpy as np

from measure import Cost, run

SAMPLES, FOLD = 1500, 60
FLOW = 'input = "in.su"\noutput = "ours.su"\n[[step]]\nname = "nmo"\nvelocity = "0:1800,3:3500"\n[[step]]\nname = "stack"\n'
SU_STACK = "sunmo tnmo=0,3 vnmo=1800,3500 < in.su | sustack"
JOBS = [
    ("Spiking deconvolution", "{helicon} decon in.su ours.su --length 0.1 {one}", "supef maxlag=0.1 pnoise=0.0001 < in.su"),
    ("AGC", "{helicon} agc in.su ours.su --window 0.5 {one}", "sugain agc=1 wagc=0.5 < in.su"),
    ("NMO and stack, as a flow", "{helicon} run flow.toml {one}", SU_STACK),
    ("NMO and stack, as a pipe", "{helicon} nmo in.su - --velocity 0:1800,3:3500 {one} | {helicon} stack - ours.su {one}", SU_STACK),
    ("Semblance of 20 gathers", "{helicon} semblance few.su ours.su --velocities 1500:3975:25 {one}", "suvelan nv=100 fv=1500 dv=25 < few.su"),
    ("Band-pass", "{helicon} bandpass in.su ours.su --band 5,10,60,80 {one}", "sufilter f=5,10,60,80 < in.su"),
]


def write_gathers(path: Path, traces: int) -> None:
    random = np.random.default_rng(1)
    with path.open("wb") as file:
        for first in range(0, traces, 50 * FOLD):
            number = np.arange(first, min(traces, first + 50 * FOLD))
            block = np.zeros(len(number), [("header", ">i4", 60), ("samples", ">f4", SAMPLES)])
            block["samples"] = random.standard_normal(block["samples"].shape, np.float32)
            words = {0: number + 1, 5: number // FOLD + 1, 7: 1 << 16, 9: 100 + 50 * (number % FOLD), 28: SAMPLES, 29: 2000 << 16}
            for word, value in words.items():
                block["header"][:, word] = value
            block.tofile(file)


def best(line: str, folder: Path, output: str, repeats: int) -> Cost:
    """Each run starts without its output, since replacing a large file has a cost of its own."""
    def once() -> Cost:
        (folder / output).unlink(missing_ok=True)
        return run(["sh", "-c", line], folder)
    return min(once() for _ in range(repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    helicon = f"'{parser.parse_args().helicon.resolve()}'"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "flow.toml").write_text(FLOW)
        write_gathers(folder / "in.su", 30_000)
        write_gathers(folder / "few.su", 20 * FOLD)
        lines = [ours.format(helicon=helicon, one="--threads 1") for _, ours, _ in JOBS]
        costs = [best(line, folder, "ours.su", 5) for line in lines]
        peers = [best(f"{theirs} > theirs.su", folder, "theirs.su", 3) for _, _, theirs in JOBS]
        write_gathers(folder / "in.su", 300_000)
        write_gathers(folder / "few.su", 200 * FOLD)
        for (title, _, _), line, ours, theirs in zip(JOBS, lines, costs, peers):
            larger = best(line, folder, "ours.su", 1)
            print(f"{title:26} {ours.seconds:.2f} s against {theirs.seconds:.2f} s: {theirs.seconds / ours.seconds:4.1f} times; "
                  f"{ours.megabytes:.0f} MB, and {larger.megabytes:.0f} MB for ten times the traces")


if __name__ == "__main__":
    main()
