"""Writes the licence notices that ship with a package: `python3 packaging/notices.py OUT`."""

import argparse
import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICE_NAME = re.compile(
    r"licen[cs]e|copying|copyright|notice|^ofl|^ufl|^hack-regular\.txt|^egui-icons\.txt", re.IGNORECASE
)


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], cwd=ROOT, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--target", default="host-tuple", help="the system that the package is for")
    parser.add_argument("--runtime", type=Path, help="the notice of a C runtime that is linked in")
    arguments = parser.parse_args()

    tree = cargo("tree", "--target", arguments.target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1"))["packages"]
    listing, users_of = [], defaultdict(list)
    for package in packages:
        if package["source"] and (package["name"], f"v{package['version']}") in linked:
            name, folder = f"{package['name']} {package['version']}", Path(package["manifest_path"]).parent
            licence = package["license"] or "licensed as below"
            listing.append(f"{name}: {licence}. {', '.join(package['authors'])} {package['repository'] or ''}")
            for file in [*folder.iterdir(), *folder.glob("fonts/*"), *folder.glob("c_src/*/*/LICENSE")]:
                if file.is_file() and NOTICE_NAME.search(file.name) and file.suffix != ".ttf":
                    users_of[file.read_text(encoding="utf-8", errors="replace").strip()].append(name)
    own = [(ROOT / name).read_text(encoding="utf-8") for name in ("NOTICE", "LICENSE-MIT", "LICENSE-APACHE")]
    texts = [f"For {', '.join(names)}:\n\n{text}" for text, names in users_of.items()]
    sections = [*own, "Auscult contains these crates, unmodified:\n\n" + "\n".join(listing), *texts]
    if arguments.runtime:
        sections.append("For the C runtime:\n\n" + arguments.runtime.read_text(encoding="utf-8").strip())
    arguments.out.write_text(f"\n\n{'=' * 100}\n\n".join(sections) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
