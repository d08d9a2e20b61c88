#!/usr/bin/python3
"""Time Helicon beside segyio on a large IBM SEG-Y file, and beside the plain reads and copies that are the limit.

Needs segyio, GNU time, and room for three copies of the file. All runs find the file in the page cache.
"""
import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import segyio

from measure import fastest

SAMPLES, BLOCK = 1500, 2000
WORDS = {"fldr": 9, "cdp": 21, "offset": 37, "sx": 73, "gx": 81}

# segyio is timed inside its process, so that Python's start is not held against it. Of its two ways to do each job, the faster counts.
SEGYIO = {
    "decode": ["for i in range(0, f.tracecount, 256): f.trace.raw[i:i + 256]", "for trace in f.trace: pass"],
    "headers": [f"for byte in {list(WORDS.values())}: f.attributes(byte)[:]"],
}


def make_survey(path: Path, gigabytes: float) -> None:
    spec = segyio.spec()
    spec.samples, spec.format, spec.tracecount = range(SAMPLES), 1, BLOCK
    with segyio.create(path, spec) as file:
        file.trace = np.random.default_rng(1).normal(size=(BLOCK, SAMPLES)).astype("f4")
        for i in range(BLOCK):
            file.header[i] = {29: 1, 37: 25 * (i % 200), 115: SAMPLES, 117: 1000}
    raw = path.read_bytes()
    block = np.frombuffer(raw, ">i4", offset=3600).reshape(BLOCK, -1).copy()
    with path.open("wb") as file:
        file.write(raw[:3600])
        for first in range(0, int(gigabytes * 1e9 / block[0].nbytes), BLOCK):
            shot, channel = np.divmod(first + np.arange(BLOCK), 200)
            for name, values in {"fldr": shot + 1, "cdp": 2 * shot + channel, "sx": 25 * shot, "gx": 25 * (shot + channel)}.items():
                block[:, WORDS[name] // 4] = values
            file.write(block.tobytes())


def time_segyio(path: Path, job: str) -> float:
    times = []
    for statement in SEGYIO[job] * 3:
        with segyio.open(path, ignore_geometry=True) as f:
            started = time.perf_counter()
            exec(statement, {"f": f})
            times.append(time.perf_counter() - started)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("--gigabytes", type=float, default=2)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        survey, helicon = Path(folder, "survey.sgy"), arguments.helicon
        make_survey(survey, arguments.gigabytes)
        jobs = {"decode": ["info", survey], "headers": ["headers", survey, Path(folder, "list.csv"), "--keys", ",".join(WORDS)]}
        print(f"plain read   {fastest(['dd', f'if={survey}', 'of=/dev/null', 'bs=256K']).seconds:.2f} s")
        for job, command in jobs.items():
            theirs = time_segyio(survey, job)
            one, every = (fastest([helicon, *command, *threads]).seconds for threads in (["--threads", 1], []))
            print(f"{job:12} segyio {theirs:.2f} s; helicon {one:.2f} s on one thread ({theirs / one:.1f} times), {every:.2f} s on all ({theirs / every:.1f} times)")
        copy = fastest(["cp", "--reflink=never", survey, Path(folder, "copy.sgy")]).seconds
        print(f"plain copy   {copy:.2f} s")
        Path(folder, "copy.sgy").unlink()
        for name in ("copy.sgy", "copy.npy"):
            cost = fastest([helicon, "convert", survey, Path(folder, name)])
            print(f"convert {name[4:]} {cost.seconds:.2f} s ({cost.seconds / copy:.1f} times the copy), {cost.megabytes:.0f} MB")
            Path(folder, name).unlink()


if __name__ == "__main__":
    main()
