"""Tests the words for clear systolic murmurs, and the loudest site, against those of CirCor's annotators."""

import csv
from collections import Counter, defaultdict

from out_of_fold import Row, analyze, arguments, manifest, table

# As in crates/io/src/case/exam/result.rs.
LOUDER_BY_DB = 3


def loudest_site(rows: list[Row]) -> None:
    patients: dict[str, list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: -float(row["murmur_level_db"])):
        patients[row["Patient ID"]].append(row)
    compared = named = right = 0
    for loudest, *others in patients.values():
        elsewhere = [row for row in others if row["site"] != loudest["site"]]
        if not elsewhere:
            continue
        compared += 1
        if float(loudest["murmur_level_db"]) - float(elsewhere[0]["murmur_level_db"]) >= LOUDER_BY_DB:
            named += 1
            right += loudest["site"] == loudest["Most audible location"]
    print(f"loudest site: named for {named} of {compared} patients with two or more sites, and right for {right}")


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
        row for row in rows if "systolic_murmur" in row["clear_findings"] and row["Systolic murmur timing"] != "nan"
    ]
    for name in ("timing", "shape", "pitch"):
        theirs = [row[f"Systolic murmur {name}"].lower() for row in rows]
        ours = [row[f"murmur_{name}"].replace(" ", "-") for row in rows]
        agreement = sum(a == b for a, b in zip(ours, theirs, strict=True)) / len(rows)
        commonest = max(Counter(theirs).values()) / len(rows)
        print(f"{name}: {agreement:.3f} agree, {commonest:.3f} by guessing, {len(rows)} recordings")
    loudest_site(rows)


if __name__ == "__main__":
    main()
