#!/usr/bin/python3
"""Time, memory and error of each velocity inversion, at a usual size and at ten times that.

The errors are against the models that made the data. Lines of shots are modelled by finite differences over one period of an earth that repeats,
so a longer line costs no more modelling. Stacking velocities and the shots in 3-D come from formulas here.
"""
import argparse
import json
import resource
import tempfile
from pathlib import Path

import numpy as np

from measure import Cost, run
from signals import ricker, rms

PERIOD, STEP, DEPTH, CABLE, SHOT_STEP = 4000, 12.5, 1800, 2000, 100


class Bench:
    def __init__(self, helicon: Path, folder: Path, scales: list[int]):
        self.program, self.folder, self.scales = helicon, folder, scales

    def helicon(self, line: str) -> Cost:
        """The seconds are the processor's, summed over threads, which other work on the machine hardly changes."""
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        cost = run([self.program, *line.split(), "--json"], self.folder)
        return cost._replace(seconds=sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)

    def table(self, name: str, **columns: np.ndarray) -> None:
        np.savetxt(self.folder / name, np.column_stack([np.ravel(each) for each in np.broadcast_arrays(*columns.values())]), "%.8g", ",", header=",".join(columns), comments="")

    def grid(self, name: str, values: np.ndarray, *steps: float, first: float = 0) -> None:
        """Writes RSF, whose first axis is the last of `values`, and is depth."""
        axes = " ".join(f"n{k + 1}={n} d{k + 1}={d} o{k + 1}={first if k else 0}" for k, (n, d) in enumerate(zip(values.shape[::-1], steps[::-1])))
        values.astype("<f4").tofile(self.folder / f"{name}@")
        (self.folder / name).write_text(f'{axes} label1="Depth" unit1="m" data_format="native_float" esize=4 in="{self.folder / name}@"\n')

    def load(self, name: str) -> np.ndarray:
        return np.load(self.folder / name)


def report(job: str, size: str, cost: Cost, outcome: str) -> None:
    print(f"| {job} | {size} | {cost.seconds:.2f} s | {cost.megabytes:.0f} MB | {outcome} |", flush=True)


def rms_velocities(interval: np.ndarray) -> np.ndarray:
    return np.sqrt(np.cumsum(interval**2, -1) / np.arange(1, interval.shape[-1] + 1))


def su_traces(samples: np.ndarray, interval: float, **coordinates: np.ndarray) -> np.ndarray:
    block = np.zeros(len(samples), [("header", "<i4", 60), ("samples", "<f4", samples.shape[1])])
    block["samples"], block["header"][:, 7], block["header"][:, 28], block["header"][:, 29] = samples, 1, samples.shape[1] << 16, round(interval * 1e6)
    for key, values in coordinates.items():
        block["header"][:, {"cdp": 5, "sx": 18, "sy": 19, "gx": 20, "gy": 21}[key]] = np.round(values)
    return block


def dix_accuracy(bench: Bench) -> None:
    """One place, picks with 1% noise, and 20 seeds for each profile."""
    time = np.arange(1, 3001) * 0.001
    profiles = {
        "a gradient": 1500 + 800 * time,
        "a gradient and one swing of 200 m/s": 1800 + 600 * time + 200 * np.sin(2 * np.pi * time / 3),
        "a gradient and two swings of 150 m/s": 1800 + 600 * time + 150 * np.sin(4 * np.pi * time / 3),
        "a slow zone of 400 m/s": 1700 + 800 * time - 400 * np.exp(-(((time - 1.6) / 0.35) ** 2)),
    }
    for name, truth in profiles.items():
        for every in (20, 50, 100):
            errors, plain = [], []
            for seed in range(20):
                at, picks = time[every - 1::every], rms_velocities(truth)[every - 1::every]
                picks = picks * (1 + 0.01 * np.random.default_rng(seed).standard_normal(len(at)))
                bench.table("picks.csv", time=at, velocity=picks)
                bench.helicon("dix picks.csv interval.csv")
                found = np.loadtxt(bench.folder / "interval.csv", delimiter=",", skiprows=1)
                errors.append(rms(found[:, 1] / np.interp(found[:, 0], time, truth) - 1))
                plain.append(rms(np.sqrt(np.maximum(0, np.diff(at * picks**2, prepend=0) / at[0])) / truth[every // 2::every] - 1))
            print(f"| {name} | {len(at)} picks | {np.mean(errors):.1%} | {max(errors):.1%} | {np.mean(plain):.0%} |", flush=True)


def dix(bench: Bench) -> None:
    """Picks every 0.15 s at every 20th midpoint, with 1% noise, over folded layers."""
    time = np.arange(1, 1501) * 0.002

    def age(line, midpoint, at):
        return at * (1 + 0.08 * np.sin(2 * np.pi * midpoint / 700) * np.cos(2 * np.pi * line / 900))

    def speed(line, midpoint, at):
        return 1700 + 700 * age(line, midpoint, at) + 200 * np.sin(2 * np.pi * age(line, midpoint, at) / 1.5)

    def job(title: str, lines: int, places: int, options: str = "") -> None:
        line, midpoint = np.meshgrid(1 + 20 * np.arange(lines), 1 + 20 * np.arange(places), indexing="ij")
        picks = rms_velocities(speed(line[..., None], midpoint[..., None], time))[..., 74::75]
        keys = {"iline": line[..., None], "xline": midpoint[..., None]} if lines > 1 else {"cdp": midpoint[..., None]}
        bench.table("picks.csv", **keys, time=time[74::75], velocity=picks * (1 + 0.01 * np.random.default_rng(1).standard_normal(picks.shape)))
        if "--image" in options:
            numbers = np.arange(1, midpoint.max() + 1)
            layers = np.convolve(np.random.default_rng(2).standard_normal(2000), ricker(np.arange(-40, 41) * 0.002, 25), "same")
            su_traces(np.interp(age(1, numbers[:, None], np.arange(751) * 0.004), np.arange(2000) * 0.002, layers), 0.004, cdp=numbers).tofile(bench.folder / "stack.su")
        cost = bench.helicon(f"dix picks.csv interval.npy {options}")
        found = bench.load("interval.npy")
        found = found.reshape(lines, -1, found.shape[-1])
        truth = speed(line[:, :1, None], np.linspace(1, midpoint.max(), found.shape[1])[:, None], np.arange(found.shape[2]) * json.loads(cost.output)["interval"])
        covered = f"; {np.mean(abs(found - truth) < 2 * bench.load('spread.npy').reshape(found.shape)):.0%} within two spreads" if "--spread" in options else ""
        report(title, f"{lines * places} places", cost, f"error {rms(found / truth - 1):.2%}{covered}")

    for scale in bench.scales:
        job("`dix`, a line", 1, 100 * scale)
        job("`dix --image`", 1, 100 * scale, "--image stack.su")
        job("`dix --spread`", 1, 100 * scale, "--spread spread.npy")
        job("`dix`, a cube", 30 * (1 if scale == 1 else 4), 30 if scale == 1 else 75)


def toldi(bench: Bench) -> None:
    """The last example of Clapp, Fomel and Claerbout: 160 depths, 10 reflectors and a cable of 2 km. The picks come from straight rays, with 0.1% noise."""
    z, offsets, depths = np.arange(160) * 12.5, np.arange(0, 2001, 100.0), np.arange(1, 11) * 195.0

    def path(x):
        return 900 + 250 * np.sin(2 * np.pi * x / 5000)

    def change(x, depth):
        return 0.04 * np.cos(np.pi * x / 10_000) * np.exp(-(((depth - path(x)) / 120) ** 2))

    for scale in bench.scales:
        x, along, picks = np.arange(400 * scale) * 25.0, (np.arange(100) + 0.5) / 100, []
        for depth in depths:
            live = offsets[offsets <= 2 * depth * np.tan(np.radians(50))]
            aside = live[:, None] / 2 * (1 - along)
            mean = sum(change(np.clip(x[:, None, None] + side * aside, 0, x[-1]), depth * along) for side in (-1, 1)).mean(-1) / 2
            picks.append(np.polyfit(live**2, ((np.hypot(live, 2 * depth) * (1 + mean) / 2500) ** 2).T, 1)[0] ** -0.5)
        bench.table("picks.csv", x=x, depth=depths[:, None], velocity=picks * (1 + 0.001 * np.random.default_rng(1).standard_normal((10, len(x)))))
        bench.table("horizons.csv", horizon=np.arange(3)[:, None], x=x[::4], z=path(x[::4]) + np.array([[-500], [0], [500]]))
        bench.grid("start.rsf", np.full((len(x), len(z)), 2500), 25, 12.5)
        for title, options in (("`toldi`, Laplacian", ""), ("`toldi`, steered", "--horizons horizons.csv")):
            cost, truth = bench.helicon(f"toldi picks.csv found.npy --offsets 0:2000:100 --velocity start.rsf {options}"), change(x[:, None], z)
            report(title, f"{len(x)} x {len(z)}", cost, f"error {rms(2500 / bench.load('found.npy') - 1 - truth) / rms(truth):.0%} of the anomaly")


def folded(x: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The depth that each point's layer has where it is not folded."""
    return z * (1 + 0.08 * np.sin(2 * np.pi * x[:, None] / PERIOD))


def smooth_earth(x: np.ndarray, z: np.ndarray) -> np.ndarray:
    return 1800 + 0.6 * folded(x, z) + 120 * np.sin(2 * np.pi * folded(x, z) / 1400)


def lens(x: np.ndarray, z: np.ndarray) -> np.ndarray:
    return np.exp(-((x[:, None] % PERIOD - 2000) ** 2 + (z - 700) ** 2) / (2 * 200**2))


def model_period(bench: Bench, name: str, anomaly: float) -> np.ndarray:
    """The shots of one period. Only density reflects, so that the velocities to be found are smooth."""
    x, z = np.arange(-500, PERIOD + CABLE + 501, STEP), np.arange(0, DEPTH + 1, STEP)
    bench.grid("true.rsf", smooth_earth(x, z) * (1 + anomaly * lens(x, z)), STEP, STEP, first=x[0])
    bench.grid("density.rsf", 2000 + sum((-1) ** k * 200 * np.tanh((folded(x, z) - top) / 10) for k, top in enumerate(range(350, 1700, 210))), STEP, STEP, first=x[0])
    if not (bench.folder / name).exists():
        bench.helicon(f"model true.rsf {name} --density density.rsf --ricker 15 --source-x 0:{PERIOD - SHOT_STEP}:{SHOT_STEP} --offsets 50:{CABLE}:25 --duration 2 --dt 0.004")
    return bench.load(name).reshape(PERIOD // SHOT_STEP, -1, 501)


def write_line(bench: Bench, period: np.ndarray, periods: int) -> tuple[np.ndarray, np.ndarray]:
    """Repeats the shots, with the direct wave muted, and returns the axes of the model under them."""
    offsets = np.arange(50, CABLE + 1, 25)
    muted = period * np.clip((np.arange(501) * 0.004 - offsets[:, None] / 1800 - 0.1) / 0.05, 0, 1)
    sources = np.arange(0, periods * PERIOD, SHOT_STEP)[:, None] + 0 * offsets
    su_traces(np.tile(muted.reshape(-1, 501), (periods, 1)), 0.004, sx=sources.ravel(), gx=(sources + offsets).ravel()).tofile(bench.folder / "shots.su")
    return np.arange(0, periods * PERIOD + CABLE + 1, 25.0), np.arange(0, DEPTH + 1, STEP)


def tomography_outcome(cost: Cost, start: np.ndarray, found: np.ndarray, truth: np.ndarray) -> str:
    first, *_, last = json.loads(cost.output)["rounds"]
    return (f"error {rms(start / truth - 1):.1%} to {rms(found / truth - 1):.1%}; moveout {1000 * first['moveout']:.1f} to {1000 * last['moveout']:.1f} ms; "
            f"flatness {first['flatness']:.2f} to {last['flatness']:.2f}")


def tomography(bench: Bench) -> None:
    period = model_period(bench, "layers.npy", 0)
    for scale in bench.scales:
        x, z = write_line(bench, period, 2 * scale)
        truth = smooth_earth(x, z)
        starts = {"10% slow": 0.9 * truth} | ({"10% fast": 1.1 * truth, "from a gradient": np.tile(1700 + 0.4 * z, (len(x), 1))} if scale == 1 else {})
        for title, start in starts.items():
            bench.grid("start.rsf", start, 25, STEP)
            cost = bench.helicon("tomography shots.su found.npy --velocity start.rsf --line-source")
            report(f"`tomography`, {title}", f"{80 * scale} shots, {len(x)} x {len(z)}", cost, tomography_outcome(cost, start, bench.load("found.npy"), truth))


def tomography_3d(bench: Bench) -> None:
    """Flat reflectors under v = 1800 + 0.6 z, where rays are arcs. Sources are scattered, and each has a receiver at a random offset and azimuth."""
    z, time, random = np.arange(0, 1201, 15.0), np.arange(351) * 0.004, np.random.default_rng(1)
    for scale in bench.scales:
        y, x, count = np.arange(0, 1500 * (1 if scale == 1 else 2.5) + 1, 50), np.arange(0, 2000 * (1 if scale == 1 else 4) + 1, 50), 20_000 * scale
        middle, half = random.uniform(0, 1, count) * x[-1] + 1j * random.uniform(0, 1, count) * y[-1], random.uniform(20, 600, count) * np.exp(2j * np.pi * random.uniform(0, 1, count))
        source, receiver = np.round(middle - half), np.round(middle + half)
        inside = np.all([(0 <= end.real) & (end.real <= x[-1]) & (0 <= end.imag) & (end.imag <= y[-1]) for end in (source, receiver)], 0)
        source, receiver = source[inside], receiver[inside]
        arrivals = [2 / 0.6 * np.arccosh(1 + 0.36 * (abs(receiver - source) ** 2 / 4 + depth**2) / (2 * 1800 * (1800 + 0.6 * depth))) for depth in (300, 550, 800, 1050)]
        traces = sum(ricker((time - arrival[:, None]).astype("f4"), 15) for arrival in arrivals)
        su_traces(traces, 0.004, sx=source.real, sy=source.imag, gx=receiver.real, gy=receiver.imag).tofile(bench.folder / "shots.su")
        truth = np.tile(1800 + 0.6 * z, (len(y), len(x), 1))
        bench.grid("start.rsf", 0.9 * truth, 50, 50, 15)
        cost = bench.helicon("tomography shots.su found.npy --velocity start.rsf --rounds 3 --aperture 500")
        report("`tomography` in 3-D, 10% slow", f"{len(source)} traces, {len(y)} x {len(x)} x {len(z)}", cost, tomography_outcome(cost, 0.9 * truth, bench.load("found.npy"), truth))


def wemva(bench: Bench) -> None:
    """A Gaussian lens 3% fast, which the starting model lacks. The target is the image under the true velocities. Each run is one round."""
    period = model_period(bench, "lens.npy", 0.03)
    for scale in bench.scales:
        x, z = write_line(bench, period, scale)
        z = z[::2]
        start, truth = smooth_earth(x, z), 0.03 * lens(x, z)
        bench.grid("start.rsf", start, 25, 25)
        bench.grid("true.rsf", start * (1 + truth), 25, 25)
        common, size = "--line-source --method ffd --max-frequency 20", f"{40 * scale} shots, {len(x)} x {len(z)}"
        report("`migrate`, for comparison", size, bench.helicon(f"migrate shots.su target.npy --velocity true.rsf {common}"), "")
        for title, options in (("`wemva --target`", "--target target.npy"), ("`wemva`", "")):
            cost = bench.helicon(f"wemva shots.su found.npy --velocity start.rsf {common} --rounds 1 {options}")
            change = bench.load("found.npy") / start - 1
            column, level = np.unravel_index(abs(change).argmax(), change.shape)
            report(title, size, cost, f"peak {change[column, level]:+.1%}, {np.hypot(x[column] % PERIOD - 2000, z[level] - 700):.0f} m from the lens")


def main() -> None:
    jobs = {job.__name__: job for job in (dix_accuracy, dix, toldi, tomography, tomography_3d, wemva)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    parser.add_argument("jobs", nargs="*", help=f"some of {', '.join(jobs)}; the default is all")
    parser.add_argument("--scale", type=int, choices=(1, 10), help="run only this size")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the files, and to find the modelled shots again")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(arguments.helicon.resolve(), (arguments.keep or Path(name)).resolve(), [arguments.scale] if arguments.scale else [1, 10])
        for job in arguments.jobs or jobs:
            jobs[job](bench)


if __name__ == "__main__":
    main()
