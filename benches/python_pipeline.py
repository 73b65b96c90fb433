"""The speed baseline: segmentation and a forest cascade in SciPy, scikit-learn and numba, explained with shap.

It is trained only well enough to have trees of a realistic size. Its findings are not used.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numba
import numpy as np
import numpy.typing as npt
import soundfile
from scipy import ndimage, signal
from sklearn.ensemble import RandomForestClassifier

Array = npt.NDArray[Any]
RATE, HOP, FRAME_RATE = 2000, 40, 50
EDGES = np.array([25, 45, 80, 125, 180, 250, 350, 500, 800])
HIGH_PASS = signal.butter(4, 25, "highpass", fs=RATE, output="sos")
BIN_HZ = np.fft.rfftfreq(128, 1 / RATE)
BAND_OF_BIN = ((BIN_HZ[:, None] >= EDGES[:-1]) & (BIN_HZ[:, None] < EDGES[1:])).astype(float)
WINDOW = signal.windows.hann(100)


def band_levels(path: Path) -> Array:
    x, rate = soundfile.read(path, always_2d=True)
    x = signal.sosfiltfilt(HIGH_PASS, signal.resample_poly(x[:, 0], RATE, rate))
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(x, 50), 100)[::HOP] * WINDOW
    return np.asarray(10 * np.log10(np.abs(np.fft.rfft(frames, 128)) ** 2 @ BAND_OF_BIN + 1e-12))


def frame_inputs(levels: Array) -> Array:
    bands = (levels - levels.mean(axis=0)) / (levels.std(axis=0) + 1e-6)
    envelope = bands[:, :5].mean(axis=1)
    period = 16 + int(np.argmax(signal.correlate(envelope, envelope)[len(envelope) + 15 :][:63]))
    offsets = [*range(-20, 0, 2), *range(2, 21, 2), *(int(period * share) for share in (-1, -0.6, -0.35, 0.35, 0.6, 1))]
    peaks = [ndimage.maximum_filter1d(envelope, 2 * reach + 1) for reach in (2, 4, 8)]
    before = [np.roll(peak, 2 * reach) for peak, reach in zip(peaks, (2, 4, 8), strict=True)]
    after = [np.roll(peak, -2 * reach) for peak, reach in zip(peaks, (2, 4, 8), strict=True)]
    around = [np.roll(envelope, offset) for offset in offsets] + before + after + list(np.subtract(before, after))
    return np.column_stack([bands, *around, np.full(len(envelope), period)]).astype(np.float32)


@numba.njit(fastmath=True)
def viterbi(scores: Array, means: Array) -> tuple[float, Array]:
    frames = len(scores)
    best, lengths = np.zeros((frames + 1, 4)), np.ones((frames + 1, 4), np.int64)
    for end in range(1, frames + 1):
        for state in range(4):
            spread, evidence, top = 1 + 0.2 * means[state], 0.0, -1e18
            for length in range(1, min(end, int(means[state] + 3 * spread)) + 1):
                evidence += scores[end - length, state]
                score = best[end - length, (state + 3) % 4] + evidence - 0.5 * ((length - means[state]) / spread) ** 2
                if score > top:
                    top, lengths[end, state] = score, length
            best[end, state] = top
    path, end, state = np.zeros(frames, np.int64), frames, int(np.argmax(best[frames]))
    while end > 0:
        path[end - lengths[end, state] : end] = state
        end, state = end - lengths[end, state], (state + 3) % 4
    return best[frames].max(), path


def decode(probabilities: Array) -> Array:
    scores, candidates = np.log(probabilities + 1e-3), []
    for cycle_s in np.geomspace(0.32, 1.56, 10):
        systole_s = 0.33 * cycle_s**0.5 - 0.1
        candidates.append(
            viterbi(scores, FRAME_RATE * np.array([0.1, systole_s, 0.09, max(cycle_s - systole_s - 0.19, 0.05)]))
        )
    return np.asarray(max(candidates, key=lambda candidate: candidate[0])[1])


def segment_features(levels: Array, states: Array) -> Array:
    """One row for each 3 s, like Auscult."""
    edges, sums = np.flatnonzero(np.diff(states)) + 1, np.cumsum(np.pad(levels, ((1, 0), (0, 0))), axis=0)
    first = np.flatnonzero(states[edges[:-4]] == 0)
    if len(first) == 0:
        return np.zeros((1, 3 * 100))
    s1, systole, s2, diastole, end = (edges[first + step] for step in range(5))

    def part(start: Array, stop: Array, third: int | None = None) -> Array:
        if third is not None:
            start, stop = start + (stop - start) * third // 3, start + (stop - start) * (third + 1) // 3
        stop = np.maximum(stop, start + 1)
        return np.asarray((sums[stop] - sums[start]) / (stop - start)[:, None])

    references = [part(diastole, end), part(s1, systole), part(s2, diastole)]
    rests = [part(diastole, end, third) for third in range(3)]
    contrasts = [part(systole, s2, third) - reference for third in range(3) for reference in references]
    beats = np.column_stack(
        [*contrasts, *(rest - np.min(rests, axis=0) for rest in rests), end - s1, s2 - s1, systole - s1, end - diastole]
    )
    groups, whole = s1 // (3 * FRAME_RATE), np.median(beats, axis=0)
    return np.array(
        [[*np.median(own := beats[groups == group], axis=0), *own.std(axis=0), *whole] for group in np.unique(groups)]
    )


@dataclass
class Pipeline:
    frames: RandomForestClassifier
    gate: RandomForestClassifier
    murmur: RandomForestClassifier

    def analyse(self, path: Path, explainer: Any = None) -> float:
        levels = band_levels(path)
        rows = segment_features(levels, decode(self.frames.predict_proba(frame_inputs(levels))))
        if explainer is not None:
            explainer.shap_values(rows, check_additivity=False)
        return float(np.mean(self.gate.predict_proba(rows)[:, 0] * self.murmur.predict_proba(rows)[:, 1]))


def train(recordings: list[tuple[Path, str]]) -> Pipeline:
    """From CirCor recordings with their labels."""
    levels, inputs, targets = [band_levels(path) for path, _ in recordings], [], []
    for (path, _), level in zip(recordings, levels, strict=True):
        states = np.zeros(len(level), int)
        for start, end, state in np.loadtxt(path.with_suffix(".tsv"), ndmin=2):
            states[int(start * FRAME_RATE) : int(end * FRAME_RATE)] = state
        inputs.append(frame_inputs(level)[states > 0])
        targets.append(states[states > 0] - 1)
    frames = RandomForestClassifier(30, max_depth=14, random_state=0).fit(
        np.concatenate(inputs)[::2][:160_000], np.concatenate(targets)[::2][:160_000]
    )
    rows = [segment_features(level, decode(frames.predict_proba(frame_inputs(level)))) for level in levels]
    labels = np.repeat([label for _, label in recordings], [len(row) for row in rows])
    gate, murmur = (
        RandomForestClassifier(160, max_depth=14, min_samples_leaf=3, random_state=0).fit(
            np.concatenate(rows), labels == label
        )
        for label in ("unknown", "murmur")
    )
    return Pipeline(frames, gate, murmur)
