#!/usr/bin/python3
"""Memory and time at survey scale, the gain from ranks, and the costs from which docs/projection.md is worked out.

The survey needs 35 GB in the temporary folder. The ranks need Open MPI and two idle cores.
"""
import argparse
import json
import os
import tempfile
import time
from pathlib import Path

import numpy as np

from measure import run

MPIRUN = ["mpirun", "--allow-run-as-root", "--bind-to", "none", "-n"]
FLOW = 'input = "in.su"\noutput = "out.su"\n' + "".join(f"[[step]]\n{step}\n" for step in [
    'name = "decon"', 'name = "bandpass"\nband = [5, 10, 60, 80]', 'name = "sort"\nkeys = "cdp,offset"', 'name = "nmo"\nvelocity = 2000', 'name = "stack"'])


def line(helicon: Path, folder: Path, shots: int, channels: int, samples: int) -> float:
    """Writes in.su by moving one modelled shot along a line, and returns its size in bytes."""
    run([helicon, "generate", "shot.su", "--pattern", "marine", "--shape", f"1,{channels},{samples}", "--noise-level", 0.05, "--out-endian", "little"], folder)
    shot = np.fromfile(folder / "shot.su", "<i4").reshape(channels, -1)
    with open(folder / "in.su", "wb") as file:
        for number in range(shots):
            shot[:, 2], shot[:, 5] = number + 1, 2 * number + np.arange(channels) + 1  # fldr and cdp
            file.write(shot.tobytes())
    return shots * shot.nbytes


def interpolation(helicon: Path, *options: object) -> list:
    return [helicon, "interpolate", "in.su", "out.su", "--factor", 2, *options]


def shots(helicon: Path, folder: Path) -> None:
    costs = []
    for count in 12, 120:
        line(helicon, folder, count, 60, 1000)
        costs.append(run(interpolation(helicon), folder))
        print(f"{count} shots: {costs[-1].seconds:.1f} s, {costs[-1].megabytes:.0f} MB", flush=True)
    print(f"Ten times the shots: {costs[1].megabytes / costs[0].megabytes:.2f} times the memory, {costs[1].seconds / costs[0].seconds:.1f} times the time")


def survey(helicon: Path, folder: Path) -> None:
    size = line(helicon, folder, 6700, 240, 1500)
    (folder / "flow.toml").write_text(FLOW)
    for command in ["run", "flow.toml"], ["sort", "in.su", "out.su", "--keys", "cdp,offset"]:
        cost = run([helicon, *command, "--memory", "1G"], folder)
        print(f"{size / 1e9:.1f} GB through {command[0]} --memory 1G: {cost.seconds:.0f} s, {cost.megabytes:.0f} MB", flush=True)
        (folder / "out.su").unlink()


def cube(helicon: Path, folder: Path) -> None:
    run([helicon, "generate", "cube.npy", "--pattern", "quarter-dome", "--shape", "384,384,200"], folder)
    truth = np.load(folder / "cube.npy")
    dead = np.random.default_rng(1).random(truth.shape[:2]) < 0.3
    np.save(folder / "in.npy", np.where(dead[..., None], np.float32(0), truth))
    cost = run([helicon, "interpolate", "in.npy", "out.npy", "--memory", "100M"], folder)
    score = 10 * np.log10((truth[dead] ** 2).sum() / ((truth - np.load(folder / "out.npy"))[dead] ** 2).sum())
    print(f"A cube of {truth.nbytes / 2**20:.0f} MB with --memory 100M: {cost.seconds:.0f} s, {cost.megabytes:.0f} MB, {score:.1f} dB")


def ranks(helicon: Path, folder: Path) -> None:
    line(helicon, folder, 80, 60, 1000)
    times = [min(run([*MPIRUN, count, *interpolation(helicon, "--threads", 1)], folder).seconds for _ in range(2)) for count in (1, 2)]
    print(f"One single-thread rank {times[0]:.1f} s, two {times[1]:.1f} s: {times[0] / times[1]:.2f} times")


def projection(helicon: Path, folder: Path) -> None:
    size = line(helicon, folder, 4, 240, 1500)
    compute = run(interpolation(helicon, "--threads", 1), folder).seconds / 4
    start = run([*MPIRUN, 2, helicon, "info", "in.su"], folder).seconds

    # One rank scans the headers before any gather is handed out. A run that is refused for its training data ends just after that.
    line(helicon, folder, 400, 240, 1500)
    scan = run(interpolation(helicon, "--train", "shot.su"), folder, status=1).seconds / 400
    started = time.perf_counter()
    with open(folder / "copy", "wb") as file:
        file.write((folder / "in.su").read_bytes())
        os.fsync(file.fileno())
    rate = 100 * size / (time.perf_counter() - started)

    # Gathers with next to no work in them leave only the cost of handing them out and recording them.
    line(helicon, folder, 30_000, 3, 64)
    cost = run([*MPIRUN, 2, helicon, "fan", "in.su", "out.su", "--slopes", "-2,-1,1,2", "--keys", "fldr", "--threads", 1, "--json"], folder)
    counts = json.loads(cost.output)["piecesByRank"]
    dealing, waiting = (cost.seconds - start) / sum(counts), (cost.seconds - start) / counts[1]
    print(f"For each shot: compute {compute:.2f} s, scan {1e3 * scan:.2f} ms, dealing {1e6 * dealing:.0f} us, waiting {1e3 * waiting:.1f} ms. "
          f"Start {start:.2f} s. One process writes {rate / 1e9:.2f} GB/s.")

    count, cores, shared = 330_000, 64, 100e9
    for nodes in 1, 10, 100, 1000:
        work = np.ceil(count / (nodes * cores)) * (compute + waiting)
        traffic = 3 * count * size / 4 / min(nodes * rate, shared)
        serial = start + count * scan
        print(f"{nodes:5} nodes: compute {work:.0f} s, files {traffic:.0f} s, dealing {count * dealing:.0f} s, serial {serial:.0f} s; "
              f"in all {serial + max(work + traffic, count * dealing):.0f} s")


def main() -> None:
    parts = {part.__name__: part for part in (shots, survey, cube, ranks, projection)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default: all")
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](arguments.helicon.resolve(), Path(folder))


if __name__ == "__main__":
    main()
