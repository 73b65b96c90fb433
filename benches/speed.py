"""Times Auscult beside the Python pipeline: `python3 benches/speed.py`.

Needs Linux, a release build, ../shared/data, and scipy, scikit-learn, numba, shap and soundfile.
"""

import csv
import os
import pickle
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import python_pipeline
import shap
import soundfile
from scipy import signal

ROOT = Path(__file__).resolve().parent.parent
CIRCOR = ROOT.parent / "shared/data/circor"
AUSCULT = os.environ.get("AUSCULT", str(ROOT / "target/release/auscult"))
CORES = sorted(os.sched_getaffinity(0))


def seconds(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The best time of each. They take turns, so that a busy spell of the machine slows all alike."""

    def once(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return [min(times) for times in zip(*([once(work) for work in works] for _ in range(rounds)), strict=True)]


def analyze(paths: list[Path], *flags: str) -> None:
    subprocess.run([AUSCULT, "analyze", "--json", *flags, *map(str, paths)], stdout=subprocess.DEVNULL, check=True)


def peak_mb(path: Path) -> float:
    """Read from outside, because a child's own count starts from its parent's memory."""
    with subprocess.Popen([AUSCULT, "analyze", "--json", str(path)], stdout=subprocess.PIPE) as child:
        assert child.stdout is not None
        child.stdout.read(1)
        status = Path(f"/proc/{child.pid}/status").read_text()
        child.stdout.read()
    return int(status.split("VmHWM:")[1].split()[0]) / 1000


def baseline(recordings: list[tuple[Path, str]]) -> python_pipeline.Pipeline:
    cache = ROOT / "target/python-pipeline.pickle"
    if not cache.exists():
        cache.write_bytes(pickle.dumps(python_pipeline.train(recordings)))
    pipeline: python_pipeline.Pipeline = pickle.loads(cache.read_bytes())
    return pipeline


def write_stereo(path: Path, duration_s: int) -> None:
    """A real recording over and over at 48 kHz, with noise on the other channel."""
    x, rate = soundfile.read(CIRCOR / "9979_MV.flac")
    heart = np.resize(0.5 * signal.resample_poly(x, 48_000, rate), 20 * 48_000)
    block = np.column_stack([0.05 * np.random.default_rng(0).normal(size=len(heart)), heart])
    with soundfile.SoundFile(path, "w", 48_000, 2, "PCM_16") as file:
        for _ in range(duration_s // 20):
            file.write(block)


def main() -> None:
    with (CIRCOR / "manifest.csv").open(newline="") as file:
        recordings = [(CIRCOR / row["file"], row["label"]) for row in csv.DictReader(file) if row["states"]]
    pipeline, paths = baseline(recordings[::3]), [path for path, _ in recordings[1::12]]
    explainer, audio_s = shap.TreeExplainer(pipeline.murmur), sum(soundfile.info(path).duration for path in paths)
    os.sched_setaffinity(0, CORES[:1])
    pipeline.analyse(paths[0], explainer)
    print(f"{len(paths)} recordings, {audio_s:.0f} s, as multiples of real time on one core:")

    def compare(name: str, flags: list[str], explainer: object) -> None:
        theirs, ours = seconds(
            lambda: [pipeline.analyse(path, explainer) for path in paths],
            lambda: analyze(paths, "--jobs", "1", *flags),
            rounds=3,
        )
        print(f"  {name}: Auscult {audio_s / ours:.0f}, Python {audio_s / theirs:.0f}, ratio {theirs / ours:.1f}")

    compare("analyze", [], None)
    compare("--explain", ["--explain"], explainer)
    os.sched_setaffinity(0, CORES[:2])
    one, two = seconds(lambda: analyze(paths * 3, "--jobs", "1"), lambda: analyze(paths * 3, "--jobs", "2"))
    print(f"two cores against one: {one / two:.2f}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "stereo.wav"
        for duration_s in (20, 360, 3600):
            write_stereo(path, duration_s)
            memory = f", {peak_mb(path):.0f} MB" if duration_s == 3600 else ""
            took_ms = 1000 * seconds(lambda: analyze([path]))[0]
            print(f"{duration_s} s of 48 kHz stereo, process start to result: {took_ms:.0f} ms{memory}")


if __name__ == "__main__":
    main()
