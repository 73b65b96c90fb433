"""Fits and tests the rules that put words to a systolic murmur, against CirCor's descriptors. Needs numpy.

Prints each rule's out-of-fold accuracy beside always guessing the commonest class, and its thresholds on all folds.
"""

import csv
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import numpy.typing as npt
from out_of_fold import Row, analyze, arguments, manifest, table

Array = npt.NDArray[Any]
Measures = dict[str, Array]
Rule = Callable[[Measures, tuple[int, ...]], Array]


def by_contour(words: list[str], measures: Measures, limits: tuple[int, ...]) -> Array:
    """The words are for falling, arched, rising and level."""
    cases = [measures["slope_db"] < limits[0], measures["arch_db"] > limits[1], measures["slope_db"] > limits[2]]
    return np.select(cases, words[:3], words[3])


def by_treble(measures: Measures, limits: tuple[int, ...]) -> Array:
    return np.select([measures["treble_db"] < limits[0], measures["treble_db"] > limits[1]], ["Low", "High"], "Medium")


CONTOUR_LIMITS = list(product(range(-12, 0), range(10), range(1, 10)))
RULES: dict[str, tuple[Rule, list[Any]]] = {
    "timing": (
        partial(by_contour, ["Early-systolic", "Mid-systolic", "Late-systolic", "Holosystolic"]),
        CONTOUR_LIMITS,
    ),
    "shape": (partial(by_contour, ["Decrescendo", "Diamond", "Crescendo", "Plateau"]), CONTOUR_LIMITS),
    "pitch": (by_treble, list(product(range(25), range(30)))),
}


def main() -> None:
    options = arguments(__doc__)
    patients = {row["Patient ID"]: row for row in table(options.data / "circor/training_data.csv")}
    murmurs = [row for row in manifest(options.data / "circor") if row["label"] == "murmur"]
    rows: list[Row] = []
    for fold in "01234":
        own = [row for row in murmurs if row["fold"] == fold]
        results = csv.DictReader(analyze(options, fold, [row["path"] for row in own], "--csv"))
        rows += [row | patients[row["file"].split("_")[0]] | result for row, result in zip(own, results, strict=True)]
    rows = [
        row for row in rows if row["murmur_phase"] in ("systole", "both") and row["Systolic murmur timing"] != "nan"
    ]
    folds = np.array([row["fold"] for row in rows])
    measures = {
        name: np.array([float(row[f"murmur_{name}"]) for row in rows]) for name in ("slope_db", "arch_db", "treble_db")
    }
    for name, (rule, candidates) in RULES.items():
        truth = np.array([row[f"Systolic murmur {name}"] for row in rows])
        right = np.array([rule(measures, limits) == truth for limits in candidates])
        hits = sum(right[right[:, folds != fold].sum(axis=1).argmax(), folds == fold].sum() for fold in set(folds))
        commonest = max(np.mean(truth == word) for word in set(truth))
        print(f"{name}: {hits / len(rows):.3f} out of fold, {commonest:.3f} by guessing, {len(rows)} recordings")
        print(f"  limits on all folds: {candidates[right.sum(axis=1).argmax()]}")


if __name__ == "__main__":
    main()
