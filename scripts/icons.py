"""Renders icons/auscult.svg in every size and format that the packages need. Needs rsvg-convert and Pillow."""

import io
import subprocess
from pathlib import Path

from PIL import Image

ICONS = Path(__file__).resolve().parent.parent / "icons"
SIZES = [16, 24, 32, 48, 64, 128, 256, 512]


def render(size: int) -> Image.Image:
    png = subprocess.check_output(["rsvg-convert", "-w", str(size), "-h", str(size), str(ICONS / "auscult.svg")])
    return Image.open(io.BytesIO(png))


def main() -> None:
    for size in SIZES:
        render(size).save(ICONS / f"auscult-{size}.png", optimize=True)
    render(256).save(ICONS / "auscult.ico", append_images=[render(size) for size in SIZES[:6]])
    render(1024).save(ICONS / "auscult.icns")


if __name__ == "__main__":
    main()
