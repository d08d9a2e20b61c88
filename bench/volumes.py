#!/usr/bin/python3
"""Double three aliased plane waves of 256 x 30^4 samples along all four spatial axes, and time the two forms of f-x on the quarter-dome.

The first writes 12.4 GB to the temporary folder.
"""
import argparse
import tempfile
from pathlib import Path

import numpy as np

from measure import fastest, run

SAMPLES = 256
# Time in samples, amplitude, and samples per output trace along each axis. At the input's spacing, the steepest alias above a quarter of Nyquist.
WAVES = [(90, 1, (1.5, -0.7, 0.4, 1.1)), (128, -0.8, (-2, 1, -1.2, 0.3)), (166, 0.6, (0.3, 1.6, 0.9, -1.4))]


def planes(positions: np.ndarray) -> np.ndarray:
    """Positions count output traces from the middle, along the last axis of the array."""
    phases = ((amplitude, (0.1 * np.pi * (np.arange(SAMPLES) - time - (positions @ slopes)[..., None])).astype(np.float32) ** 2) for time, amplitude, slopes in WAVES)
    return sum(amplitude * (1 - 2 * phase) * np.exp(-phase) for amplitude, phase in phases)


def snr(truth: np.ndarray, result: np.ndarray) -> float:
    return float(10 * np.log10((truth ** 2).sum() / ((truth - result) ** 2).sum()))


def full_size(helicon: Path, folder: Path, length: int) -> None:
    given = np.lib.format.open_memmap(folder / "in.npy", "w+", np.float32, (length,) * 4 + (SAMPLES,))
    for index in range(length):
        given[index] = planes(2 * np.stack(np.meshgrid([index], *[range(length)] * 3, indexing="ij"), -1)[0] - (length - 1))
    given.flush()
    cost = run([helicon, "interpolate", "in.npy", "out.npy", "--factor", 2], folder)
    places = np.random.default_rng(1).integers(0, 2 * length - 1, (20_000, 4))
    places = places[(places % 2).any(axis=1)]
    score = snr(planes(places - (length - 1)), np.load(folder / "out.npy", "r")[tuple(places.T)])
    print(f"{SAMPLES} x {length}^4, doubled: {cost.seconds:.0f} s, {cost.megabytes / 1024:.2f} GB, {score:.1f} dB on {len(places)} new traces", flush=True)
    (folder / "out.npy").unlink()


def dome(helicon: Path, folder: Path) -> None:
    run([helicon, "generate", "dome.npy", "--pattern", "quarter-dome", "--shape", "49,99,200"], folder)
    truth = np.load(folder / "dome.npy")
    np.save(folder / "half.npy", truth[::2, ::2])
    new = np.ones(truth.shape[:2], bool)
    new[::2, ::2] = False
    for options in "--method fx", "--method fx --variation patches", "--method fx --variation none", "--method fourier", "":
        cost = fastest([helicon, "interpolate", folder / "half.npy", folder / "out.npy", "--factor", 2, "--threads", 1, *options.split()])
        print(f"Quarter-dome, {options or 'default':32} {snr(truth[new], np.load(folder / 'out.npy')[new]):.1f} dB in {cost.seconds:.2f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("--length", type=int, default=30, help="input traces along each axis")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        dome(arguments.helicon.resolve(), Path(name))
        full_size(arguments.helicon.resolve(), Path(name), arguments.length)


if __name__ == "__main__":
    main()
