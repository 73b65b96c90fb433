"""Writes the manual as web pages, since Windows has no reader for Markdown: `manual.py FOLDER`."""

import html
import re
import shutil
import sys
from pathlib import Path

import markdown

ROOT = Path(__file__).resolve().parents[2]
STYLE = """
body { font: 16px/1.5 "Segoe UI", sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% }
pre { overflow-x: auto }
table { border-collapse: collapse }
td, th { border: 1px solid #ccc; padding: 0.3rem 0.6rem; text-align: left; vertical-align: top }
"""


def page(source: str) -> str:
    body = markdown.markdown(source, extensions=["fenced_code", "sane_lists", "tables", "toc"])
    body = re.sub(r'(href="[^":]*)\.md(?=[#"])', r"\1.html", body)
    body = re.sub(r'(href="(?:NOTICE|LICENSE-[A-Z]+))"', r'\1.txt"', body)
    title = html.escape(source.splitlines()[0].lstrip("# "))
    return f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>{body}'


def main() -> None:
    out = Path(sys.argv[1])
    shutil.copytree(ROOT / "docs" / "images", out / "docs" / "images")
    for name in ("NOTICE", "LICENSE-MIT", "LICENSE-APACHE"):
        shutil.copy(ROOT / name, out / f"{name}.txt")
    for source in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        target = out / source.relative_to(ROOT).with_suffix(".html")
        target.write_text(page(source.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    main()
