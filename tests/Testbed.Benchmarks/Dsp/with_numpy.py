"""The work of DspBenchmarks.cs in numpy, by the same methods. Each line of input names a job, and gets its result and time."""

import sys
import time

import numpy as np
from numpy.typing import NDArray

LINKS, SPACING_HZ, RATE_HZ, RMS = 160, 15e3, 20e6, 0.3
SAMPLES, BUFFER, PERIOD, FFT_SIZE = 1 << 20, 16_384, 4000, 65_536
SHIFT_HZ = -SPACING_HZ / 3

links = np.arange(LINKS)
grid_hz = (links - LINKS // 2 + 1) * SPACING_HZ
turns = np.outer(np.arange(PERIOD), grid_hz) / RATE_HZ - links**2 / (2 * LINKS)
chord = np.resize(np.exp(2j * np.pi * turns).sum(axis=1) / np.sqrt(LINKS), PERIOD + BUFFER).astype(np.complex64)
ramp = np.exp(2j * np.pi * SHIFT_HZ / RATE_HZ * np.arange(BUFFER)).astype(np.complex64)
buffer = np.empty(BUFFER, np.complex64)

angle = 2 * np.pi * np.arange(FFT_SIZE) / FFT_SIZE
window = (0.35875 - 0.48829 * np.cos(angle) + 0.14128 * np.cos(2 * angle) - 0.01168 * np.cos(3 * angle)).astype(np.float32)
scale = 1 / (FFT_SIZE * float(np.dot(window, window)))
passbands = np.round((grid_hz + SHIFT_HZ) * FFT_SIZE / RATE_HZ).astype(int)[:, None] + np.arange(-11, 12)


def fill(first: int) -> NDArray[np.complex64]:
    np.multiply(chord[first % PERIOD :][:BUFFER], ramp, out=buffer)
    return np.multiply(buffer, np.complex64(RMS * np.exp(2j * np.pi * SHIFT_HZ / RATE_HZ * first)), out=buffer)


def synthesise() -> float:
    for first in range(0, SAMPLES, BUFFER):
        fill(first)
    return float(buffer[0].real)


def analyse() -> float:
    values = recording.view(np.float32)
    if max(values.max(), -values.min()) >= 0.9:
        raise ValueError("saturated")
    sums = np.zeros(FFT_SIZE)
    starts = range(0, SAMPLES - FFT_SIZE + 1, FFT_SIZE // 2)
    for first in starts:
        spectrum = np.fft.fft(recording[first : first + FFT_SIZE] * window)
        sums += spectrum.real**2 + spectrum.imag**2
    return float(sums[passbands].sum(axis=1).sum() * scale / len(starts))


recording = np.concatenate([fill(first).copy() for first in range(0, SAMPLES, BUFFER)])
for line in sys.stdin:
    start = time.thread_time()
    result = {"synthesise": synthesise, "analyse": analyse}[line.strip()]()
    print(result, time.thread_time() - start, flush=True)
