#!/usr/bin/python3
"""Model a Marmousi shot on one thread beside sfawefd2d and sufdmod2, which must be on PATH, and compare times at equal accuracy.

The reference is Helicon with its longest stencil and a thick border. The peers run with ever dearer settings, and their approach to
the reference is also the check on it. They are scored after the best filter that all traces share, so a wavelet's delay costs nothing.
"""
import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import ndimage

from measure import run

STEP, PEAK, INTERVAL, SAMPLES, SOURCE, DEPTH, DELAY = 12.5, 15, 0.004, 751, 368, 4, 0.1


def write_rsf(path: Path, values: np.ndarray, steps: list[float]) -> None:
    values.astype("<f4").tofile(f"{path}@")
    axes = " ".join(f"n{k + 1}={length} d{k + 1}={step} o{k + 1}=0" for k, (length, step) in enumerate(zip(values.shape[::-1], steps[::-1])))
    path.write_text(f'{axes} data_format="native_float" esize=4 in="{path}@"\n')


def misfit(reference: np.ndarray, shot: np.ndarray, any_wavelet: bool = False) -> float:
    """The rms difference with every trace at the same level, after the best scale, or the best filter that all traces share."""
    away = np.abs(np.arange(len(reference)) - SOURCE) >= 16
    level = reference[away].std(axis=1, keepdims=True)
    wanted, got = np.fft.rfft(reference[away] / level, 2048), np.fft.rfft(shot[away, :SAMPLES] / level, 2048)
    axis = 0 if any_wavelet else None
    fit = (wanted * got.conj()).sum(axis) / (np.abs(got) ** 2).sum(axis)
    return float(np.linalg.norm(wanted - got * (fit if any_wavelet else fit.real)) / np.linalg.norm(wanted))


def madagascar(folder: Path, velocity: np.ndarray, steps: int, above: int, options: str) -> tuple[float, np.ndarray]:
    """Takes this many steps to each sample. Its border reflects waves that graze it, so the model is first extended upwards by some cells."""
    columns = len(velocity)
    write_rsf(folder / "extended.rsf", np.pad(velocity, [(0, 0), (above, 0)], "edge"), [STEP, STEP])
    write_rsf(folder / "source.rsf", STEP * np.array([[SOURCE, DEPTH + above]]), [1, 1])
    write_rsf(folder / "receivers.rsf", STEP * np.array([[column, DEPTH + above] for column in range(columns)]), [1, 1])
    step, lead = INTERVAL / steps, round(DELAY / INTERVAL)
    phase = (np.pi * PEAK * (np.arange((SAMPLES + lead) * steps) * step - DELAY)) ** 2
    write_rsf(folder / "wavelet.rsf", ((1 - 2 * phase) * np.exp(-phase))[:, None], [step, 1])
    line = f"sfawefd2d vel=extended.rsf sou=source.rsf rec=receivers.rsf cden=y dabc=y free=n {options} --out=theirs.rsf@ < wavelet.rsf > theirs.rsf"
    seconds = run(["sh", "-c", line], folder).seconds
    return seconds, np.fromfile(folder / "theirs.rsf@", "<f4").reshape(-1, columns).T[:, lead * steps::steps]


def seismic_unix(folder: Path, velocity: np.ndarray, finer: int) -> tuple[float, np.ndarray]:
    fine = ndimage.zoom(velocity ** -2.0, [((length - 1) * finer + 1) / length for length in velocity.shape], order=1) ** -0.5
    fine.astype("<f4").tofile(folder / "fine.bin")
    line = (f"sufdmod2 nx={fine.shape[0]} nz={fine.shape[1]} dx={STEP / finer} dz={STEP / finer} tmax={SAMPLES * INTERVAL + DELAY} xs={SOURCE * STEP} "
            f"zs={DEPTH * STEP} hsz={DEPTH * STEP} fpeak={PEAK} fmax={2 * PEAK} hsfile=theirs.su mt=1000000 abs=1,1,1,1 < fine.bin > /dev/null")
    seconds = run(["sh", "-c", line], folder).seconds
    count, microseconds = np.fromfile(folder / "theirs.su", ">u2", 2, offset=114)
    traces = np.fromfile(folder / "theirs.su", ">f4").reshape(-1, 60 + int(count))[::finer, 60:]

    # The header rounds the time step down to a microsecond.
    step = STEP / finer / (2 * fine.max()) if abs(STEP / finer / (2 * fine.max()) * 1e6 - microseconds) < 1 else microseconds / 1e6
    at = (np.arange(SAMPLES) * INTERVAL + 1 / PEAK) / step
    return seconds, np.array([ndimage.map_coordinates(trace.astype(float), [at]) for trace in traces])


def bandwidth() -> float:
    """Bytes read and written in a second by one thread that adds arrays far larger than the caches."""
    a, b = np.ones(50_000_000, np.float32), np.ones(50_000_000, np.float32)

    def once() -> float:
        start = time.perf_counter()
        np.add(a, b, out=a)
        return time.perf_counter() - start
    return 3 * a.nbytes / min(once() for _ in range(5))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("marmousi", type=Path, help="737 traces of 240 little-endian floats")
    arguments = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    velocity = np.fromfile(arguments.marmousi, "<f4").reshape(737, 240)
    with tempfile.TemporaryDirectory() as name:
        folder, columns = Path(name), len(velocity)
        write_rsf(folder / "v.rsf", velocity, [STEP, STEP])
        command = [str(arguments.helicon.resolve()), *f"model v.rsf ours.npy --dx {STEP} --ricker {PEAK} --dt {INTERVAL} --duration {(SAMPLES - 1) * INTERVAL} "
                   f"--source-x {SOURCE * STEP} --source-z {DEPTH * STEP} --threads 1 --json".split()]
        run([*command, "--order", "16", "--border", "80"], folder)
        reference = np.load(folder / "ours.npy").reshape(columns, -1)
        facts = json.loads(subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout)
        ours, error = min(run(command, folder) for _ in range(5)), misfit(reference, np.load(folder / "ours.npy").reshape(columns, -1))
        print(f"Helicon: {ours.seconds:.2f} s, {error:.2%} from the reference, order {facts['order']}, {ours.megabytes:.0f} MB")
        rate = facts["updates"] / ours.seconds
        print(f"  {rate / 1e6:.0f} million cells a second, which at 16 bytes each is {16 * rate / 1e9:.1f} GB/s; main memory gives {bandwidth() / 1e9:.1f} GB/s", flush=True)

        def report(title: str, seconds: float, theirs: float) -> None:
            print(f"{title:64} {seconds:6.2f} s ({seconds / ours.seconds:5.1f} times), {theirs:6.2%}{'' if theirs <= error else ', less accurate'}", flush=True)
        for steps, above, options in [(4, 0, "fdorder=4 nb=20"), (4, 60, "fdorder=8 optfd=y nb=30"), (8, 130, "fdorder=10 optfd=y nb=40"), (16, 180, "fdorder=12 optfd=y nb=100")]:
            seconds, shot = madagascar(folder, velocity, steps, above, options)
            report(f"sfawefd2d {options}, dt={INTERVAL / steps:.5f}, +{above}", seconds, misfit(reference, shot, any_wavelet=True))
        for finer in 1, 2, 4:
            seconds, shot = seismic_unix(folder, velocity, finer)
            report(f"sufdmod2 at {STEP / finer} m", seconds, misfit(reference, shot, any_wavelet=True))


if __name__ == "__main__":
    main()
