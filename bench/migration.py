#!/usr/bin/python3
"""Migration on one thread beside Seismic Unix, which must be on PATH; and the Marmousi model, from shots to an image.

The peers' sections are closed-form reflections in a velocity gradient, so each image is scored by its correlation with the true one.
"""
import argparse
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from measure import SHARED, fastest, run
from signals import ricker

STEP, INTERVAL, PEAK, HIGHEST = 12.5, 0.004, 20, 60


def correlation(one: np.ndarray, other: np.ndarray) -> float:
    return float(np.corrcoef(one.ravel(), other.ravel())[0, 1])


class Earth(NamedTuple):
    """Planes that fade out sideways, under the velocity 2000 + along x + down z."""
    traces: int
    samples: int
    steepest: float
    along: float
    down: float

    def speed(self, x: np.ndarray, z: np.ndarray) -> np.ndarray:
        return 2000 + self.along * x + self.down * z

    def travel(self, surface: np.ndarray, x: np.ndarray, z: np.ndarray) -> np.ndarray:
        gradient = max(np.hypot(self.along, self.down), 1e-4)
        return np.arccosh(1 + gradient ** 2 * ((x - surface) ** 2 + z ** 2) / (2 * self.speed(surface, 0) * self.speed(x, z))) / gradient

    def depths(self) -> np.ndarray:
        return 2000 * np.expm1(max(self.down, 1e-4) * INTERVAL * np.arange(self.samples) / 2) / max(self.down, 1e-4)

    def planes(self) -> list[tuple[float, float, float]]:
        random, bottom = np.random.default_rng(1), self.depths()[-1]
        return [(STEP * self.traces * random.uniform(0.35, 0.65), bottom * random.uniform(0.25, 0.5), dip) for dip in np.radians(np.linspace(-self.steepest, self.steepest, 9))]

    def data(self, half_offset: float = 0) -> np.ndarray:
        """Each reflection takes the quickest path, by Fermat's principle."""
        x, reach, section = STEP * np.arange(self.traces)[:, None], np.linspace(-1500, 1500, 1501), np.zeros((self.traces, self.samples), np.float32)
        for middle, depth, dip in self.planes():
            points = middle + reach * np.cos(dip), np.maximum(depth + reach * np.sin(dip), 1)
            times = self.travel(x - half_offset, *points) + self.travel(x + half_offset, *points)
            section += fade(reach[times.argmin(1)])[:, None] * ricker(INTERVAL * np.arange(self.samples) - times.min(1)[:, None], PEAK)

        # A trace of noise keeps the wavelet's tails from being denormal numbers, which would slow a program down.
        return section + np.random.default_rng(1).normal(0, 1e-5, section.shape)

    def image(self, z: np.ndarray, half_offset: float = 0) -> np.ndarray:
        x = STEP * np.arange(self.traces)[:, None]
        return sum(fade((x - middle) * np.cos(dip) + (z - depth) * np.sin(dip))
                   * ricker(2 * ((z - depth) * np.cos(dip) - (x - middle) * np.sin(dip)) / self.speed(x, z) * depth / np.hypot(depth, half_offset * np.cos(dip) ** 2), PEAK)
                   for middle, depth, dip in self.planes())


def fade(distance: np.ndarray) -> np.ndarray:
    return np.cos(np.pi / 2 * np.clip(distance / 1500, -1, 1)) ** 2


def write_su(path: Path, values: np.ndarray, order: str, offset: int = 0) -> None:
    traces = np.zeros(len(values), [("header", f"{order}i4", 28), ("short", f"{order}i2", 64), ("samples", f"{order}f4", values.shape[1])])
    x = np.rint(10 * STEP * np.arange(len(values)))
    traces["header"][:, 5], traces["header"][:, 9] = 1 + np.arange(len(values)), offset
    traces["header"][:, 17], traces["header"][:, 18], traces["header"][:, 20] = -10 & 0xFFFF if order == ">" else -10 << 16, x - 5 * offset, x + 5 * offset
    traces["short"][:, 1:3], traces["samples"] = (values.shape[1], round(1e6 * INTERVAL)), values
    traces.tofile(path)


def peers(helicon: Path, folder: Path, order: str) -> None:
    def race(ours: str, theirs: str, truth: np.ndarray) -> None:
        mine = fastest([helicon, "migrate", folder / "in.su", folder / "ours.su", "--out-endian", "big" if order == ">" else "little", "--threads", 1, "--dx", STEP, *ours.split()])
        peer = min(run(["sh", "-c", f"exec < in.su > theirs.su; {theirs}"], folder) for _ in range(2))
        scores = [correlation(np.fromfile(folder / name, f"{order}f4").reshape(len(truth), -1)[:, 60:], truth) for name in ("ours.su", "theirs.su")]
        print(f"{truth.shape[0]} x {truth.shape[1]}, {ours.split()[1]}: {mine.seconds:.2f} s, {mine.megabytes:.0f} MB, correlation {scores[0]:.3f}; "
              f"{theirs.split()[0]}: {peer.seconds:.2f} s, {peer.megabytes:.0f} MB, {scores[1]:.3f}; ratio {peer.seconds / mine.seconds:.1f}", flush=True)

    earth = Earth(8000, 2000, 60, 0, 0)
    write_su(folder / "in.su", earth.data(), order)
    race(f"--method stolt --velocity 2000 --max-frequency {HIGHEST}", f"sustolt cdpmin=1 cdpmax={earth.traces} dxcdp={STEP} tmig=0 vmig=2000 fmax={HIGHEST}", earth.image(earth.depths()))

    earth = Earth(1500, 1250, 45, 0, 0.3)
    write_su(folder / "in.su", earth.data(), order)
    speeds = earth.speed(0, earth.depths())
    speeds.astype("=f4").tofile(folder / "v.bin")
    rms = np.sqrt(np.cumsum(speeds ** 2) / np.arange(1, len(speeds) + 1))
    picks = ",".join(f"{INTERVAL * index:.3f}:{rms[index]:.2f}" for index in [*range(0, len(rms) - 1, 10), len(rms) - 1])
    race(f"--method phase-shift --velocity {picks} --max-frequency {HIGHEST}",
         f"sumigps dx={STEP} vfile=v.bin nxpad={earth.traces // 2} ffil=0,0,{0.9 * HIGHEST},{HIGHEST}", earth.image(earth.depths()))

    earth = earth._replace(traces=600, steepest=30)
    write_su(folder / "in.su", earth.data(250), order, 500)
    np.tile(rms, earth.traces).astype("=f4").tofile(folder / "v.bin")
    race(f"--method kirchhoff --data prestack --velocity {picks} --max-dip 50 --x 0:{STEP * (earth.traces - 1)}:{STEP}",
         f"suktmig2d dx={STEP} vfile=v.bin angmax=40 | sufrac phasefac=0.25", earth.image(earth.depths(), 250))

    earth, z = Earth(1500, 1250, 30, 0.01, 0.3), 10.0 * np.arange(600)
    write_su(folder / "in.su", earth.data(), order)
    speeds = earth.speed(STEP * np.arange(earth.traces)[:, None], z).astype("=f4")
    np.save(folder / "v.npy", speeds)
    speeds.T.tofile(folder / "v.bin")
    race(f"--method split-step --velocity {folder / 'v.npy'} --dz 10", f"sumigsplit dx={STEP} nz={len(z)} dz=10 vfile=v.bin", earth.image(z))


def marmousi(helicon: Path, folder: Path, picture: Path | None) -> None:
    """Shots through the true model, with the direct wave muted, are migrated with a smoothed one."""
    peak, speeds = 15, np.fromfile(SHARED / "data" / "models" / "marmvz.bin", "<f4").reshape(737, 240)
    for name, model in ("true", speeds), ("smooth", 1 / gaussian_filter(1 / speeds, 4)):
        np.save(folder / f"{name}.npy", model)
    grid = ["--dx", STEP, "--dz", STEP]
    cost = run([helicon, "model", "true.npy", "shots.su", *grid, "--ricker", peak, "--duration", 3, "--source-x", "100:9100:100", "--offsets", "-2500:2500:25"], folder)
    print(f"Modelling 91 shots: {cost.seconds:.0f} s", flush=True)
    run([helicon, "mute", "shots.su", "muted.su", "--top", "0:0.15,2500:1.85"], folder)

    # The reflectivity is the derivative of the log velocity, filtered in depth by the wavelet at the median velocity.
    wavelet = ricker(2 * STEP * np.arange(-20, 21) / np.median(speeds), peak)
    truth = np.array([np.convolve(np.gradient(np.log(column)), wavelet, "same") for column in speeds])

    def balanced(image: np.ndarray) -> np.ndarray:
        return (image / np.sqrt(gaussian_filter(image ** 2, 30)))[80:-80, 20:]

    images = {"true": truth}
    for method in "kirchhoff", "split-step", "ffd":
        cost = run([helicon, "migrate", "muted.su", "image.npy", "--velocity", "smooth.npy", *grid, "--method", method, "--line-source"], folder)
        images[method] = np.load(folder / "image.npy").reshape(speeds.shape)
        print(f"{method}: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB, correlation {correlation(balanced(images[method]), balanced(truth)):.2f}", flush=True)
    if picture:
        import matplotlib.pyplot as plot
        plot.imsave(picture, np.concatenate([balanced(image).T for image in images.values()]), cmap="gray", vmin=-3, vmax=3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("--only", choices=["peers", "marmousi"])
    parser.add_argument("--no-xdr", action="store_true", help="Seismic Unix was built without XDR, which makes it faster and its files little-endian")
    parser.add_argument("--picture", type=Path, help="where to draw the Marmousi images")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.only != "marmousi":
            peers(arguments.helicon.resolve(), Path(name), "<" if arguments.no_xdr else ">")
        if arguments.only != "peers":
            marmousi(arguments.helicon.resolve(), Path(name), arguments.picture)


if __name__ == "__main__":
    main()
