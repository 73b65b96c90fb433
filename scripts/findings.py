"""Measures the model card's figures that `evaluate` does not give, out of fold. Needs scipy and soundfile."""

import argparse
import json
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import soundfile
from out_of_fold import Row, analyze, arguments, manifest, table
from scipy import signal

Sound = tuple[npt.NDArray[np.float64], int]
Result = dict[str, Any]

# As in crates/engine/src/heart/live and src/app/state/live_worker.rs.
BEATS_WANTED = 10
PATIENCE_S = 14
ANALYSE_EVERY_S = 0.4
KEPT_S = 18


def report(name: str, outcomes: list[bool]) -> None:
    print(f"{sum(outcomes)} of {len(outcomes)} ({np.mean(outcomes):.3f})  {name}", flush=True)


def heard(result: Result, certainty: str | None = None) -> set[str]:
    return {entry["finding"] for entry in result["findings"] if certainty in (None, entry["certainty"])}


def results_of(options: argparse.Namespace, rows: list[Row]) -> list[tuple[Row, Result]]:
    pairs: list[tuple[Row, Result]] = []
    for fold in sorted({row["fold"] for row in rows}):
        own = [row for row in rows if row["fold"] == fold]
        lines = analyze(options, fold, [row["path"] for row in own], "--json")
        pairs += zip(own, map(json.loads, lines), strict=True)
    return pairs


def analyze_sounds(options: argparse.Namespace, fold: str, sounds: list[Sound]) -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder) / f"{index}.wav") for index in range(len(sounds))]
        for path, (samples, rate) in zip(paths, sounds, strict=True):
            soundfile.write(path, samples, rate, subtype="PCM_16")
        return [json.loads(line) for line in analyze(options, fold, paths, "--json")]


def valve_patients(options: argparse.Namespace) -> None:
    """Those with neither MS nor AR show what the forest makes of the same hospital's noise."""
    patients: dict[str, dict[str, bool]] = defaultdict(lambda: defaultdict(bool))
    for row, result in results_of(options, manifest(options.data / "bmd-hs")):
        disease = next((code for code in ("MS", "AR") if code in row["note"]), "AS or MR only")
        group = "no disease" if row["label"] == "normal" else disease
        patients[group][row["subject"]] |= "diastolic_murmur" in heard(result)
    for group, found in sorted(patients.items()):
        report(f"BMD-HS patients with {group}: a diastolic murmur at some site", list(found.values()))


def rhythms(options: argparse.Namespace) -> None:
    kinds = {row["record"]: row["rhythm"] for row in table(options.data.parent / "rhythm/physionet2016-a.csv")}
    rows = [row for row in manifest(options.data / "physionet2016") if kinds.get(Path(row["file"]).stem)]
    results: dict[str, list[Result]] = defaultdict(list)
    for row, result in results_of(options, rows):
        results[kinds[Path(row["file"]).stem]].append(result)
    for kind, of_kind in sorted(results.items()):
        report(f"{kind}: an irregular rhythm is listed", ["irregular_rhythm" in heard(result) for result in of_kind])
        marked = [any(event["event"] == "premature_beat" for event in result["events"]) for result in of_kind]
        report(f"{kind}: a premature beat is marked", marked)


def lungs(options: argparse.Namespace) -> None:
    results = results_of(options, manifest(options.data / "lungs"))
    report("breath sounds called murmur", [result["finding"] == "murmur" for _, result in results])


def ecg_beside_the_sound(options: argparse.Namespace) -> None:
    is_right = []
    ecgs = manifest(options.data / "ecg")
    for fold in "01234":
        pairs: list[Sound] = []
        for row in [row for row in ecgs if row["fold"] == fold]:
            name = row["file"].replace("-ecg", "")
            sound, rate = soundfile.read(options.data / "physionet2016/training-a" / name)
            ecg, ecg_rate = soundfile.read(row["path"])
            ecg = np.resize(signal.resample_poly(ecg, rate, ecg_rate), len(sound))
            pairs.append((np.column_stack([0.9 * ecg / np.abs(ecg).max(), sound]), rate))
        is_right += [result["channel"] == 2 for result in analyze_sounds(options, fold, pairs)]
    report("the sound is chosen from a stereo ECG and heart sound", is_right)


def filtered_murmurs(options: argparse.Namespace) -> None:
    rows = [row for row in manifest(options.data / "circor") if row["label"] == "murmur"]
    for top_hz in (80, 120):
        results = []
        for fold in "01234":
            sounds: list[Sound] = []
            for samples, rate in [soundfile.read(row["path"]) for row in rows if row["fold"] == fold]:
                band = signal.butter(4, [30, top_hz], "bandpass", fs=rate, output="sos")
                sounds.append((0.9 * signal.sosfiltfilt(band, samples), rate))
            results += analyze_sounds(options, fold, sounds)
        report(f"murmurs cut to 30-{top_hz} Hz called normal", [result["finding"] == "normal" for result in results])


def monitoring(options: argparse.Namespace) -> None:
    """Each recording is analysed as it grows, as the window analyses its input."""
    names = ("circor", "physionet2016", "bmd-hs")
    normals = [row for name in names for row in manifest(options.data / name) if row["label"] == "normal"]
    is_alarmed = []
    for row in normals[::8]:
        samples, rate = soundfile.read(row["path"])
        ends_s = np.arange(2, min(len(samples) / rate, KEPT_S), ANALYSE_EVERY_S)
        results = analyze_sounds(options, row["fold"], [(samples[: int(end_s * rate)], rate) for end_s in ends_s])
        shown = [
            result
            for result in results
            if result["clear_beats"] >= BEATS_WANTED / (2 if result["duration_s"] >= PATIENCE_S else 1)
        ]
        if shown:
            is_alarmed.append(any(heard(result, "clear") - {"split_s2"} for result in shown))
    report("starts of monitoring on a normal heart that ever show a clear alarm", is_alarmed)


def main() -> None:
    options = arguments(__doc__)
    for measure in (valve_patients, rhythms, lungs, ecg_beside_the_sound, filtered_murmurs, monitoring):
        measure(options)


if __name__ == "__main__":
    main()
