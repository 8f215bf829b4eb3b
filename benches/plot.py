"""Times plots to PNG beside matplotlib: target/python/bin/python benches/plot.py

Each side starts with its data in memory, and draws a picture of about the same size. matplotlib
is given Nap's shorelines ready to draw, whereas Nap's time includes reading them.
"""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

NAP = Path(__file__).resolve().parent.parent / "target" / "bin" / "nap"
RUNS = 3

SCRIPT = """
nap "latitude = -89.95 + 0.1 * (0 .. 1799)"
nap "longitude = 0.05 + 0.1 * (0 .. 3599)"
$latitude set unit degrees_north
$longitude set unit degrees_east
nap "grid = f32(30 * cos(transpose(reshape(latitude, {3600 1800})) * 1r180p1)
    + sin(longitude / 9) + random(reshape(1.0, {1800 3600})))"
$grid set coordinate latitude longitude
nap "series = random(reshape(1.0, 1e7))"
foreach data {grid series} {
    puts [lindex [time {plot_nao $data -print 1 -filename $data.png}] 0]
}

set shores [open shores.txt w]
for {set line [[nap "first = get_gshhs(11.1, {493 3944})"] link]} {$line ne "(NULL)"} {set line [$line link]} {
    puts $shores [join [$line value]]
}
close $shores
"""


def nap_seconds(folder: Path) -> list[float]:
    """Each run is a new process, so that nothing is cached from the last."""
    (folder / "plots.tcl").write_text(SCRIPT)
    runs = [subprocess.check_output([NAP, "plots.tcl"], cwd=folder).split() for _ in range(RUNS)]
    return list(np.array(runs, dtype=float).min(axis=0) / 1e6)


def peer_seconds(draw: Callable[[], Figure], path: Path) -> float:
    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        draw().savefig(path)
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def main() -> None:
    random = np.random.default_rng(1)
    latitude = np.radians(np.linspace(-89.95, 89.95, 1800))[:, None]
    longitude = np.linspace(0.05, 359.95, 3600)
    grid = (30 * np.cos(latitude) + np.sin(longitude / 9) + random.random((1800, 3600))).astype("f4")
    series = random.random(10_000_000)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours = nap_seconds(folder)
        lines = (folder / "shores.txt").read_text().splitlines()
        shores = [np.array(line.split(), dtype=float).reshape(2, -1).T for line in lines]

        def draw_map() -> Figure:
            figure = Figure(figsize=(40, 20), dpi=100)
            axes = figure.add_axes((0.03, 0.05, 0.9, 0.9))
            image = axes.imshow(grid, origin="lower", extent=(0, 360, -90, 90), interpolation="nearest")
            axes.add_collection(LineCollection(shores, colors="black", linewidths=0.7))
            figure.colorbar(image, cax=figure.add_axes((0.95, 0.05, 0.02, 0.9)))
            return figure

        def draw_line() -> Figure:
            figure = Figure(figsize=(6.4, 6.4), dpi=100)
            figure.add_subplot().plot(series)
            return figure

        works = {"3600 by 1800 map with coasts": draw_map, "line of ten million points": draw_line}
        print(f"{'to PNG':30} {'Nap s':>7} {'matplotlib s':>13} {'ratio':>6}")
        for (work, draw), seconds in zip(works.items(), ours, strict=True):
            theirs = peer_seconds(draw, folder / "peer.png")
            print(f"{work:30} {seconds:7.2f} {theirs:13.2f} {theirs / seconds:6.1f}")


if __name__ == "__main__":
    main()
