"""Formulas that several benchmarks use."""
import numpy as np


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def ricker(time: np.ndarray, peak: float) -> np.ndarray:
    square = (np.pi * peak * time) ** 2
    return (1 - 2 * square) * np.exp(-square)
