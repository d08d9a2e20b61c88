#!/usr/bin/python3
"""The floating-point rate of interpolate on one thread, beside the processor's peak. x86-64 with AVX2; needs objdump, gcc and valgrind.

Callgrind counts how often each instruction runs, which needs no hardware counters. The time is that of an ordinary run. Valgrind must be recent:
3.19 is ten times slower than 3.27 on this code.
"""
import argparse
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from measure import fastest, run

# Twelve independent sums keep both multiply-add units full.
PEAK = """
#include <immintrin.h>
int main(int count, char **words) {
    __m256 a = _mm256_set1_ps(1.0f / count), b = _mm256_set1_ps(0.5f / count), sums[12];
    for (int k = 0; k < 12; k++) sums[k] = _mm256_set1_ps(k);
    for (long i = 0; i < 500000000; i++)
        _Pragma("GCC unroll 12") for (int k = 0; k < 12; k++) sums[k] = _mm256_fmadd_ps(sums[k], b, a);
    for (int k = 1; k < 12; k++) sums[0] = _mm256_add_ps(sums[0], sums[k]);
    return sums[0][0] < 0;
}
"""
CASES = {"Shots": ("marine", "2,60,1000", "sgy"), "A cube": ("quarter-dome", "14,14,300", "npy"), "Five dimensions": ("planes", "6,6,6,6,64", "npy")}


def operations(helicon: Path) -> dict[int, int]:
    """The additions, multiplications, divisions and roots of each instruction, by its address."""
    listing = subprocess.run(["objdump", "-d", "--no-show-raw-insn", helicon], capture_output=True, text=True, check=True).stdout
    found = re.finditer(r"^ *([0-9a-f]+):\s+v?(add|sub|mul|div|sqrt|fn?m(?:add|sub)\d{3})([ps])([sd]) +(\S+)", listing, re.M)
    return {int(at, 16): (2 if kind[0] == "f" else 1) * (1 if form == "s" else (32 if "ymm" in operands else 16) // (4 if size == "s" else 8))
            for at, kind, form, size, operands in (match.groups() for match in found)}


def performed(profile: Path, weights: dict[int, int]) -> int:
    """Compiled C# lies outside the text section, so Callgrind names no file for it, and gives addresses in memory."""
    counts, inside, inclusive = Counter(), False, False
    for text in profile.open():
        if text.startswith("ob="):
            inside = text[3:].strip() == "???"
        elif text.startswith("0x") and inside and not inclusive:
            counts[int(text.split()[0], 16)] += int(text.split()[-1])
        inclusive = text.startswith("calls=")

    # The program was loaded at the page that makes the most executed addresses those of arithmetic.
    starts = Counter(address - known for address, _ in counts.most_common(2000) for known in weights if (address - known) % 4096 == 0)
    start = starts.most_common(1)[0][0]
    return sum(count * weights.get(address - start, 0) for address, count in counts.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("helicon", type=Path)
    original = parser.parse_args().helicon
    with tempfile.TemporaryDirectory() as name:
        # Valgrind cannot read the symbols that lie beside the program, so it gets a copy without them.
        folder, helicon, weights = Path(name), Path(shutil.copy(original, name)), operations(original)
        subprocess.run(["gcc", "-O2", "-mavx2", "-mfma", "-x", "c", "-", "-o", folder / "peak"], input=PEAK, text=True, check=True)
        peak = 5e8 * 12 * 16 / fastest([folder / "peak"]).seconds
        print(f"Peak: {peak / 1e9:.0f} GFLOP/s", flush=True)
        for title, (pattern, shape, ending) in CASES.items():
            run([helicon, "generate", f"in.{ending}", "--pattern", pattern, "--shape", shape, "--noise-level", 0.05], folder)
            command = [helicon, "interpolate", folder / f"in.{ending}", folder / f"out.{ending}", "--factor", 2, "--threads", 1]
            seconds = fastest(command).seconds

            # Valgrind cannot give the runtime the address space that it reserves by default.
            run(["valgrind", "--tool=callgrind", "--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no", "--callgrind-out-file=profile", *command],
                folder, DOTNET_GCHeapHardLimit="0x80000000")
            total = performed(folder / "profile", weights)
            print(f"{title}: {total / 1e9:.1f} GFLOP in {seconds:.2f} s, {total / seconds / 1e9:.1f} GFLOP/s, {total / seconds / peak:.0%} of the peak", flush=True)


if __name__ == "__main__":
    main()
