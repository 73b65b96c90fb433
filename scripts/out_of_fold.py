"""What the measuring scripts share: the manifests, and running each recording through the model of its own fold."""

import argparse
import csv
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Row = dict[str, str]


def arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data")
    parser.add_argument("--folds", type=Path, default=ROOT / "target/accuracy/folds", help="made by scripts/accuracy")
    parser.add_argument("--auscult", type=Path, default=ROOT / "target/release/auscult")
    return parser.parse_args()


def table(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def manifest(folder: Path) -> list[Row]:
    return [row | {"path": str(folder / row["file"])} for row in table(folder / "manifest.csv")]


def analyze(options: argparse.Namespace, fold: str, paths: list[str], *flags: str) -> list[str]:
    model = options.folds / f"fold-{fold}.model"
    command = [str(options.auscult), "analyze", "--model", str(model), *flags, *paths]
    return subprocess.check_output(command, text=True).splitlines()
