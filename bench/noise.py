#!/usr/bin/python3
"""Run denoise, slope and radon beside sufxdecon, sfdip and suradon, on one thread.

A peer that is not on PATH is left out. Seismic Unix must be built with XDR, its default, so that its files are big-endian.
"""
import argparse
import shutil
import tempfile
from pathlib import Path

import numpy as np

from measure import SHARED, fastest, run

# File, options to read it, and the traces and samples to take.
SECTIONS = {
    "Penobscot line": ("penobscot_xl1155.sgy", [], np.s_[100:600, 150:900]),
    "Salt-dome stack": ("masha_field_800_1000.bin", ["--format", "raw", "--shape", "1000,800"], np.s_[200:700, 100:800]),
    "Gulf of Mexico gather": ("gom_cdp_nmo.su", [], np.s_[:, 850:1700]),
    "Viking Graben shot": ("viking_small.segy", [], np.s_[:120, :]),
    "Marine shot, ozdata.16": ("ozdata.16", [], np.s_[:, 100:900]),
    "Land shot, ozdata.25": ("ozdata.25", [], np.s_[:90, 400:1400]),
}
SFDIP_RECIPES = [f"order={order} rect1=20 rect2=10 niter={niter}" for order in (1, 2) for niter in (1, 2, 3, 5)]


def decibels(truth: np.ndarray, result: np.ndarray) -> float:
    return 10 * np.log10(np.sum(truth.astype(float) ** 2) / np.sum((truth - result).astype(float) ** 2))


class Bench:
    def __init__(self, helicon: Path, folder: Path):
        self.helicon, self.folder = helicon, folder

    def command(self, line: str) -> list:
        return ["sh", "-c", f"cd '{self.folder}' && exec " + line.replace("helicon", f"'{self.helicon}'", 1)]

    def load(self, name: str | Path, options: list = []) -> np.ndarray:
        run([self.helicon, "convert", name, "loaded.npy", *options], self.folder)
        return np.load(self.folder / "loaded.npy")

    def save(self, name: str, data: np.ndarray, options: list = []) -> None:
        np.save(self.folder / "saved.npy", data.astype("f4"))
        run([self.helicon, "convert", "saved.npy", name, "--dt", "0.004", *options], self.folder)

    def denoise(self) -> None:
        lines = {method: f"helicon denoise noisy.su out.su --keys none --method {method}" for method in ("wiener", "fx", "structure")}
        if shutil.which("sufxdecon"):
            lines["sufxdecon"] = "sufxdecon twlen=0.4 ntrw=20 ntrf=4 fmin=2 fmax=80 < noisy.su > out.su"
        print(f"{'dB, from 0 dB':24}", *(f"{name:>10}" for name in lines))
        for name, (file, options, window) in SECTIONS.items():
            truth = self.load(SHARED / "data/field" / file, options)
            truth = truth.reshape(-1, truth.shape[-1])[window]
            self.save("noisy.su", truth + truth.std() * np.random.default_rng(1).normal(size=truth.shape))
            scores = []
            for line in lines.values():
                run(self.command(line))
                scores.append(decibels(truth, self.load("out.su").reshape(truth.shape)))
            print(f"{name:24}", *(f"{score:10.2f}" for score in scores))

    def slope(self) -> None:
        # Folded layers of random reflectivity: d(t, x) = r(t - s(x)), whose slope is s'(x), from -1.5 to 1.5.
        x, frequency = np.arange(600)[:, None], np.fft.rfftfreq(2048)
        shift = 1.5 * 300 / (2 * np.pi) * np.sin(2 * np.pi * x / 300)
        random = np.random.default_rng(1)
        spectrum = np.fft.rfft(random.normal(size=2048)) * frequency**2 * np.exp(-((frequency * 10) ** 2))
        clean = np.fft.irfft(spectrum * np.exp(-2j * np.pi * frequency * shift))[:, :1000]
        for noise in (0, 0.1):
            self.save("folds.rsf", clean + noise * clean.std() * random.normal(size=clean.shape), ["--packed"])
            lines = ["helicon slope folds.rsf out.rsf --threads 1"]
            lines += [f"env OMP_NUM_THREADS=1 sfdip {recipe} datapath=./ < folds.rsf > out.rsf" for recipe in SFDIP_RECIPES if shutil.which("sfdip")]
            print(f"\nSlopes of 600 x 1000 samples, with {noise:.0%} noise")
            for line in lines:
                seconds = fastest(self.command(line)).seconds

                # sfdip gives the slope halfway to the next trace.
                truth = 1.5 * np.cos(2 * np.pi * (x + (0.5 if "sfdip" in line else 0)) / 300)
                error = np.sqrt(np.mean((self.load("out.rsf").reshape(clean.shape) - truth)[10:-10, 20:-20] ** 2))
                print(f"{seconds:7.3f} s {error:7.4f} rms  {line}")

    def radon(self) -> None:
        # The Gulf of Mexico gather, under 20 midpoint numbers. Both programs solve every frequency for 151 parabolas,
        # and this damping gives the model that suradon does by default.
        gather = SHARED / "data/field/gom_cdp_nmo.su"
        run([self.helicon, "convert", gather, "gather.su", "--out-endian", "big"], self.folder)
        traces = np.fromfile(self.folder / "gather.su", ">i4").reshape(len(self.load(gather)), -1)
        line = np.tile(traces, (20, 1))
        line[:, 5] = 1 + np.arange(len(line)) // len(traces)
        line.astype(">i4").tofile(self.folder / "line.su")
        lines = ["helicon radon line.su out.su --keys cdp --moveouts -0.3:1.2:0.01 --damping 0.1 --threads 1"]
        if shutil.which("suradon"):
            lines += [f"suradon offref={np.abs(traces[:, 9]).max()} pmin=-300 pmax=1200 dp=10 {band} < line.su > out.su" for band in ("f1=120 f2=125", "f1=60 f2=80")]
        print("\nLeast-squares parabolic Radon transform of 20 gathers")
        models = []
        for line in lines:
            seconds = fastest(self.command(line), 3 if line is lines[0] else 1).seconds
            models.append(self.load("out.su").ravel())
            print(f"{seconds:7.2f} s, correlation with the first {np.corrcoef(models[0], models[-1])[0, 1]:.3f}  {line}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("--only", choices=["denoise", "slope", "radon"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        for part in [arguments.only] if arguments.only else ["denoise", "slope", "radon"]:
            getattr(Bench(arguments.helicon.resolve(), Path(temporary)), part)()
