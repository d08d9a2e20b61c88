#!/usr/bin/python3
"""Gridding beside SciPy's thin-plate spline and GMT's surface, Brown's iteration counts, kriging, realizations, steered wells, and a million points.

Needs Debian's python3-scipy and gmt.
"""
import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.interpolate import RBFInterpolator, RegularGridInterpolator
from scipy.stats import ks_2samp

from measure import SHARED, fastest, run
from signals import rms

SURFACES = SHARED / "data" / "surfaces"
DEM_AXES = "--x 0:402:1 --y 0:343:1"


class Bench:
    def __init__(self, helicon: Path, folder: Path):
        self.helicon, self.folder = helicon, folder
        self.dem = np.load(SURFACES / "jacksboro_dem.npy").astype(float)

    def command(self, source: Path, options: str) -> list:
        return [self.helicon, "grid", source, self.folder / "out.npy", *options.split()]

    def grid(self, source: Path, options: str = "") -> tuple[np.ndarray, dict]:
        done = subprocess.run([*self.command(source, options), "--json"], cwd=self.folder, capture_output=True, text=True, check=True)
        return np.load(self.folder / "out.npy"), json.loads(done.stdout)

    def table(self, *columns: np.ndarray) -> Path:
        np.savetxt(self.folder / "points.xyz", np.column_stack(columns), fmt="%.10g")
        return self.folder / "points.xyz"


def jacksboro(bench: Bench) -> None:
    source = SURFACES / "jacksboro_points.csv"
    points, (y, x) = np.loadtxt(source, delimiter=",", skiprows=1), np.indices(bench.dem.shape)
    started = time.perf_counter()
    spline = RBFInterpolator(points[:, :2], points[:, 2], kernel="thin_plate_spline")(np.c_[x.ravel(), y.ravel()])
    theirs, ours = time.perf_counter() - started, fastest(bench.command(source, DEM_AXES)).seconds
    print(f"SciPy: {rms(spline - bench.dem.ravel()):.2f} m in {theirs:.1f} s, which is {theirs / ours:.0f} times the default's {ours:.2f} s")
    for method in "auto", "pyramid", "laplacian", "tension", "bspline", "pef", "plane-wave", "kriging":
        started = time.perf_counter()
        result, report = bench.grid(source, f"{DEM_AXES} --method {method}")
        print(f"{method:11} {rms(result - bench.dem):.2f} m in {time.perf_counter() - started:.2f} s; expected {report['expectedError']}", flush=True)


def samples(bench: Bench) -> None:
    """Seeds that played no part in choosing the constants. For noisy points SciPy gets the best of five smoothings, chosen with the truth in hand.

    From 5000 points up, its spline is solved on the nearest 60 points.
    """
    y, x = np.indices(bench.dem.shape)
    u, v = 9 * x / 402, 9 * y / 343
    franke = 100 * (0.75 * np.exp(-((u - 2) ** 2 + (v - 2) ** 2) / 4) + 0.75 * np.exp(-(u + 1) ** 2 / 49 - (v + 1) / 10)
                    + 0.5 * np.exp(-((u - 7) ** 2 + (v - 3) ** 2) / 4) - 0.2 * np.exp(-(u - 4) ** 2 - (v - 7) ** 2))
    cases = [("terrain", bench.dem, 500, False, 0), ("terrain", bench.dem, 5000, False, 0), ("terrain", bench.dem, 50_000, False, 0), ("terrain", bench.dem, 1500, False, 30),
             ("terrain", bench.dem, 1500, True, 0), ("Franke", franke, 1000, False, 0), ("Franke", franke, 1000, False, 3), ("Franke", franke, 1000, True, 0)]
    for name, truth, count, clustered, noise in cases:
        ratios = []
        for seed in 101, 102, 103:
            random = np.random.default_rng(seed)
            chosen, probes = random.choice(truth.size, count, replace=False), random.choice(truth.size, 4000)
            if clustered:
                places = random.uniform(0, truth.shape, (25, 2))[random.integers(0, 25, count)] + random.normal(0, 12, (count, 2))
                chosen = np.union1d(chosen[:count // 20], np.ravel_multi_index(places.astype(int).T, truth.shape, mode="wrap"))
            places, values = np.c_[x.flat[chosen], y.flat[chosen]], truth.flat[chosen] + random.normal(0, noise, len(chosen))
            splines = (RBFInterpolator(places, values, neighbors=60 if count >= 5000 else None, smoothing=smoothing)
                       for smoothing in ([10, 100, 1e3, 1e4, 1e5] if noise else [0]))
            theirs = min(rms(spline(np.c_[x.flat[probes], y.flat[probes]]) - truth.flat[probes]) for spline in splines)
            ratios.append(rms(bench.grid(bench.table(places, values), DEM_AXES)[0].flat[probes] - truth.flat[probes]) / theirs)
        print(f"{name}, {count} points{', clustered' * clustered}, noise {noise}: error over SciPy's {' '.join(f'{ratio:.3f}' for ratio in ratios)}", flush=True)


def brown(bench: Bench) -> None:
    """Brown's layout: 256 x 256 nodes, with 1000, 250 and 1000 points in three bands."""
    truth, random = bench.dem[:256, :256], np.random.default_rng(1)
    y = np.concatenate([random.integers(0, 85, 1000), random.integers(85, 171, 250), random.integers(171, 256, 1000)])
    x = random.integers(0, 256, len(y))
    source, options = bench.table(x, y, truth[y, x]), "--x 0:255:1 --y 0:255:1 --method laplacian"
    converged = bench.grid(source, f"{options} --iterations 500")[0]
    print(f"Converged: {rms(converged - truth):.1f} m. Error, and distance from the converged map, after 30, 100, 300 and 1000 iterations:")
    for acceleration in "none", "multiscale", "pyramid", "helix", "multigrid":
        maps = (bench.grid(source, f"{options} --acceleration {acceleration} --iterations {count}")[0] for count in (30, 100, 300, 1000))
        print(f"{acceleration:11}", *(f"{rms(result - truth):5.1f} ({rms(result - converged):4.1f})" for result in maps), flush=True)


def meuse(bench: Bench) -> None:
    x, y, zinc = np.loadtxt(SURFACES / "meuse.txt", delimiter=",", skiprows=1, usecols=(0, 1, 5), unpack=True)
    for name, values in ("zinc", zinc), ("log zinc", np.log(zinc)):
        for method in "kriging", "auto":
            report = bench.grid(bench.table(x, y, values), f"--method {method}")[1]
            print(f"{name} (deviation {values.std():.3g}), {method}: {report['crossValidation']}; {report['findings'][0]}")


def seabeam(bench: Bench) -> None:
    """A track shows where the steps between nodes are larger on it than off it, or jump at its edge."""
    source = SURFACES / "apr18_160_160.bin"
    data = np.fromfile(source, np.float32).reshape(160, 160)
    known = data != 0

    def roughness(maps: np.ndarray, ends_known: int) -> float:
        across, along = known[:, 1:] * 1 + known[:, :-1] == ends_known, known[1:] * 1 + known[:-1] == ends_known
        return rms(np.concatenate([np.diff(maps, axis=2)[:, across], np.diff(maps, axis=1)[:, along]], axis=1))

    print(f"Known: mean {data[known].mean():.3f}, deviation {data[known].std():.3f}")
    for options in "--method pef", *(f"{method} --realizations 20{match}" for method in ("--method pef", "--method auto") for match in ("", " --histogram free")):
        maps = bench.grid(source, f"--shape 160,160 {options}")[0].reshape(-1, 160, 160)
        filled = maps[:, ~known]
        print(f"{options:50} mean {filled.mean():.3f}, deviation {filled.std():.3f}, Kolmogorov-Smirnov {ks_2samp(filled.ravel(), data[known]).statistic:.3f}, "
              f"steps off the tracks {roughness(maps, 0) / roughness(maps, 2):.2f} and at their edges {roughness(maps, 1) / roughness(maps, 2):.2f} of those on them", flush=True)


def wells(bench: Bench) -> None:
    run([bench.helicon, "generate", "dome.npy", "--pattern", "quarter-dome", "--shape", "48,60,100"], bench.folder)
    cube = np.load(bench.folder / "dome.npy")
    for truth, places, axes in (cube[10], [(x,) for x in range(2, 60, 7)], ""), (cube, [(y, x) for y in (8, 24, 40) for x in (10, 30, 50)], "--y 0:47:1"):
        np.save(bench.folder / "image.npy", truth)
        source = bench.table(np.array([[*place[::-1], z, truth[(*place, z)]] for place in places for z in range(100)]))
        for options in "--iterations 12", "--method plane-wave", "--method laplacian --iterations 12", "--method laplacian":
            result = bench.grid(source, f"--image image.npy --x 0:59:1 {axes} --z 0:99:1 {options}")[0]
            print(f"Nine wells in {truth.ndim}-D, {options:34} error {rms(result - truth) / truth.std():.2f} of the deviation", flush=True)


def ship(bench: Bench) -> None:
    """A tenth is withheld: single points, or runs of 200 along the tracks. Both programs' grids are read by bilinear interpolation."""
    points, random = np.loadtxt(SURFACES / "tut_ship.xyz"), np.random.default_rng(1)
    for name, withheld in ("points", random.random(len(points)) < 0.1), ("runs", (random.random(len(points)) < 0.1)[np.arange(len(points)) // 200]):
        source = bench.table(points[~withheld])
        for minutes in 5, 1:
            count, region = 600 // minutes + 1, f"-R245/255/20/30 -I{minutes}m"

            def score(result: np.ndarray) -> str:
                errors = RegularGridInterpolator((np.linspace(20, 30, count), np.linspace(245, 255, count)), result)(points[withheld, 1::-1]) - points[withheld, 2]
                return f"{rms(errors):.1f} m rms, median {np.median(abs(errors)):.1f}"

            cost = fastest(bench.command(source, f"--x 245:255:{minutes / 60!r} --y 20:30:{minutes / 60!r}"))
            print(f"Withheld {name}, {minutes}': Helicon {score(np.load(bench.folder / 'out.npy'))}, {cost.seconds:.2f} s", end="")
            for tension in 0, 0.35:
                cost = run(["sh", "-c", f"gmt blockmean {source} {region} | gmt surface {region} -T{tension} -Ggmt.nc"], bench.folder)
                nodes = subprocess.run(["gmt", "grd2xyz", "gmt.nc", "-ZBLf"], cwd=bench.folder, capture_output=True, check=True).stdout
                print(f"; surface -T{tension} {score(np.frombuffer(nodes, np.float32).reshape(count, count).astype(float))}, {cost.seconds:.2f} s", end="")
            print(flush=True)


def million(bench: Bench) -> None:
    """The terrain, mirrored to cover the grid, with four nodes for each point."""
    for side in 500, 1000, 2000:
        truth = np.pad(bench.dem, ((0, 2000), (0, 2000)), "reflect")[:side, :side]
        places = np.random.default_rng(1).uniform(0, side - 1, (side * side // 4, 2))
        source = bench.table(places, RegularGridInterpolator((np.arange(side),) * 2, truth)(places[:, ::-1]))
        cost = fastest(bench.command(source, f"--x 0:{side - 1}:1 --y 0:{side - 1}:1"), repeats=2)
        print(f"{len(places)} points onto {side} x {side}: {cost.seconds:.2f} s, {cost.megabytes:.0f} MB, {rms(np.load(bench.folder / 'out.npy') - truth):.2f} m", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (jacksboro, samples, brown, meuse, seabeam, wells, ship, million)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        for part in arguments.only:
            parts[part](Bench(arguments.helicon.resolve(), Path(name)))


if __name__ == "__main__":
    main()
