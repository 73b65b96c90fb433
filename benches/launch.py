"""Times the window, under Xvfb, from its launch to its first recording: `python3 benches/launch.py [AUSCULT]`."""

import mmap
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

WIDTH, HEIGHT, BYTES_PER_PIXEL = 1280, 720, 4
ROUNDS = 11
WATCHED_S = 1.5
# A line of pixels through each part of the window: its row and columns. The pointer draws its own, at 640.
LINES = {
    "The window": (14, range(0, 500)),
    "The waveform and the finding": (265, range(300, 600)),
    "The spectrogram": (560, range(300, 600)),
}


def checksum(screen: mmap.mmap, row: int, columns: range) -> int:
    pixels_start = len(screen) - WIDTH * HEIGHT * BYTES_PER_PIXEL
    start = pixels_start + (row * WIDTH + columns.start) * BYTES_PER_PIXEL
    return zlib.crc32(screen[start : start + len(columns) * BYTES_PER_PIXEL])


def launch(command: list[str], screen: mmap.mmap) -> dict[str, float]:
    """For each line, the seconds until it first looked as it did in the end."""
    first_seen: dict[str, dict[int, float]] = {name: {} for name in LINES}
    started = time.monotonic()
    window = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    while (elapsed := time.monotonic() - started) < WATCHED_S:
        last = {name: checksum(screen, *line) for name, line in LINES.items()}
        for name, look in last.items():
            first_seen[name].setdefault(look, elapsed)
        time.sleep(0.003)
    window.terminate()
    window.wait()
    time.sleep(0.2)
    if any(len(looks) < 2 for looks in first_seen.values()):
        raise SystemExit("The window did not appear.")
    return {name: first_seen[name][look] for name, look in last.items()}


def main() -> None:
    auscult = sys.argv[1] if len(sys.argv) > 1 else "target/release/auscult"
    with tempfile.TemporaryDirectory() as home:
        options = ["-displayfd", "1", "-noreset", "-fbdir", home, "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
        server = subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        try:
            assert server.stdout
            os.environ.update(DISPLAY=f":{server.stdout.readline().strip()}", AUSCULT_HOME=home)
            Path(home, "settings.json").write_text(f'{{"version": 1, "window_size": [{WIDTH}, {HEIGHT}]}}')
            recording = str(Path(home, "in", "simulated.wav"))
            Path(home, "in").mkdir()
            subprocess.run([auscult, "simulate", "systolic-murmur", "--seconds", "20", "-o", recording], check=True)
            with open(Path(home, "Xvfb_screen0"), "rb") as file:
                screen = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            rounds = [launch([auscult, recording], screen) for _ in range(ROUNDS)]
        finally:
            server.terminate()
            server.wait()
    for name in LINES:
        times = [one[name] for one in rounds]
        print(f"{name}: {statistics.median(times):.2f} s (from {min(times):.2f} to {max(times):.2f})")


if __name__ == "__main__":
    main()
