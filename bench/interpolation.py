#!/usr/bin/python3
"""Time `helicon interpolate --threads 1` beside each case's best-scoring sfapef recipe, and check its printed expectation.

Needs NumPy, GNU time, the cases in ../shared/interpolation, and Madagascar on PATH (or --no-peer).
"""
import argparse
import csv
import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from measure import SHARED, fastest, run

CASES = SHARED / "interpolation"


def read_segy(path: Path) -> tuple[bytes, np.ndarray]:
    raw = path.read_bytes()
    samples = int.from_bytes(raw[3220:3222], "big")
    return raw[:3600], np.frombuffer(raw, [("header", ">i2", 120), ("samples", ">f4", samples)], offset=3600).copy()


def write_rsf(path: Path, values: np.ndarray) -> None:
    values.astype("<f4").tofile(f"{path}@")
    axes = " ".join(f"n{i}={n} d{i}=1 o{i}=0" for i, n in enumerate(reversed(values.shape), 1))
    path.write_text(f'{axes} esize=4 data_format="native_float" in="{path}@"\n')


def score(truth: np.ndarray, result: np.ndarray, kept: np.ndarray) -> float:
    want = truth[~kept].astype(float)
    return 10 * np.log10((want ** 2).sum() / ((want - result[~kept]) ** 2).sum())


def run_peer(recipe: str, work: Path, truth: np.ndarray, kept: np.ndarray, shape: list[int]) -> tuple[float, float]:
    mask = np.ones_like(truth) * kept[:, None]
    for name, values in (("gapped", truth * mask), ("mask", mask), ("ones", np.ones_like(mask))):
        write_rsf(work / f"{name}.rsf", values.reshape(shape))
    seconds = run(["sh", "-c", recipe], work, OMP_NUM_THREADS="1", DATAPATH="./").seconds
    return seconds, score(truth, np.fromfile(work / "out.rsf@", "<f4").reshape(truth.shape), kept)


def thread_gain(helicon: Path, work: Path) -> float:
    """One thread against two, on 40 shot gathers with a fifth of their traces dead."""
    head, gather = read_segy(CASES / "viking.sgy")
    line = np.tile(gather, 40).astype(gather.dtype)
    line["header"][:, 5] = 1 + np.arange(len(line)) // len(gather)
    line["samples"][np.random.default_rng(1).random(len(line)) < 0.2] = 0
    (work / "line.sgy").write_bytes(head + line.tobytes())
    one, two = (fastest([helicon, "interpolate", work / "line.sgy", work / "out.sgy", "--threads", n]).seconds for n in (1, 2))
    return one / two


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("--no-peer", action="store_true")
    arguments = parser.parse_args()
    if not arguments.no_peer and not shutil.which("sfapef"):
        parser.error("sfapef is not on PATH; install Madagascar or pass --no-peer")
    recipes = [row for row in csv.DictReader((CASES / "peers.csv").open()) if row["recipe"].startswith("apef")]
    ours, theirs, peaks, misses = [], [], [], []
    print(f"{'case':18}{'dB':>7}{'expected':>9}{'s':>7}{'MB':>5}{'sfapef dB':>11}{'s':>7}")
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        for case in csv.DictReader((CASES / "cases.csv").open()):
            head, traces = read_segy(CASES / case["truth"])
            truth, kept = traces["samples"].copy(), np.array([flag == "1" for flag in case["kept"]])
            traces["samples"][~kept] = 0
            (work / "in.sgy").write_bytes(head + (traces[kept] if case["factor"] else traces).tobytes())
            command = [arguments.helicon, "interpolate", work / "in.sgy", work / "out.sgy", "--threads", "1", "--factor", case["factor"] or "1"]
            cost = run(command)
            expected = json.loads(subprocess.run([*command, "--json"], capture_output=True, check=True).stdout)["expectedSnr"]
            actual = score(truth, read_segy(work / "out.sgy")[1]["samples"], kept)
            ours.append(cost.seconds)
            peaks.append(cost.megabytes)
            if not case["factor"]:
                misses.append(abs(expected - actual))
            line = f"{case['case']:18}{actual:7.2f}{expected:9.2f}{cost.seconds:7.2f}{cost.megabytes:5.0f}"
            if not arguments.no_peer:
                best = max((row for row in recipes if row["case"] == case["case"]), key=lambda row: float(row["snr_db"]))
                seconds, decibels = run_peer(best["command"], work, truth, kept, [int(n) for n in case["shape"].split("x")])
                theirs.append(seconds)
                line += f"{decibels:11.2f}{seconds:7.2f}"
            print(line, flush=True)
        print(f"helicon {sum(ours):.2f} s, peak {max(peaks):.0f} MB")
        if theirs:
            print(f"sfapef {sum(theirs):.1f} s: {sum(theirs) / sum(ours):.1f} times as long")
        print(f"expectation within 2 dB in {sum(miss <= 2 for miss in misses)} of {len(misses)} random and gap cases")
        print(f"two threads: {thread_gain(arguments.helicon, work):.2f} times one")


if __name__ == "__main__":
    main()
