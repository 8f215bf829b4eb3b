#!/usr/bin/env python3
"""Times Nap's climatologies, regridding, dates and lists beside their peers, and checks the answers.

    target/python/bin/python benches/analysis.py

The fields are 30 years of months on a one-degree grid. Each figure is the best of several runs, and
"speed" is the peer's time over Nap's. Regridding is timed as whole processes, from file to file.
"""

import subprocess
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import cftime
import numpy as np
import xarray as xr

NAP = Path(__file__).resolve().parent.parent / "target/bin/nap"
RUNS = 5
MILLION = 1_000_000
DAYS = "days since 1991-01-01"


def best(work: Callable[[], object], runs: int = RUNS) -> float:
    return min(timeit.repeat(work, number=1, repeat=runs))


def run_nap(folder: Path, script: str) -> str:
    (folder / "work.tcl").write_text(script)
    done = subprocess.run([NAP, "work.tcl"], cwd=folder, check=True, stdout=subprocess.PIPE)
    return done.stdout.decode()


def best_in_nap(folder: Path, setup: str, work: str, after: str = "") -> float:
    """The least seconds that `work` takes. It sets `result`, which is freed between runs."""
    script = f"""{setup}
        for {{set run 0}} {{$run < {RUNS}}} {{incr run}} {{
            unset -nocomplain result
            puts [lindex [time {{{work}}}] 0]
        }}
        {after}"""
    return min(map(float, run_nap(folder, script).split())) / 1e6


def write_fields(path: Path) -> None:
    latitude, longitude = np.arange(-89.5, 90), np.arange(0.5, 360)
    values = np.random.default_rng(1991).normal(288, 5, (360, 180, 360)).astype("f4")
    values[:, 60:110, 20:75] = np.nan
    coordinates = {
        "time": ("time", 15.0 + 30.0 * np.arange(360), {"units": DAYS, "calendar": "360_day"}),
        "lat": ("lat", latitude, {"units": "degrees_north"}),
        "lon": ("lon", longitude, {"units": "degrees_east"}),
    }
    fields = xr.Dataset({"tas": (("time", "lat", "lon"), values, {"units": "K"})}, coordinates)
    fields.to_netcdf(path, format="NETCDF3_64BIT", encoding={"tas": {"_FillValue": -999.0}})


def read(path: Path) -> np.ndarray:
    with xr.open_dataarray(path, decode_times=False) as array:
        return array.values


def anomaly(folder: Path) -> tuple[float, float]:
    tas = xr.load_dataarray(folder / "tas.nc")

    def peer() -> xr.DataArray:
        months = tas.groupby("time.month")
        return months - months.mean()

    work = """
        nap "month = (time2dateTime(coordinate_variable(tas, 0)))(, 1)"
        nap "normal = group_mean(tas, month)"
        nap "result = tas - normal(@@month, , )"
    """
    setup = 'nap "tas = [nap_get netcdf tas.nc tas]"'
    seconds = best_in_nap(folder, setup, work, "$result netcdf anomaly.nc anomaly")
    np.testing.assert_allclose(read(folder / "anomaly.nc"), peer().values, atol=1e-3)
    return seconds, best(peer)


def regridding(folder: Path) -> tuple[float, float]:
    script = """
        file delete nap.nc
        nap "tas = [nap_get netcdf tas.nc tas]"
        [nap "remap_conservative(tas, -88.75 .. 88.75 ... 2.5, 0 .. 357.5 ... 2.5)"] netcdf nap.nc tas
    """
    command = ["cdo", "-s", "remapcon,r144x72", "tas.nc", "cdo.nc"]
    ours = best(lambda: run_nap(folder, script))
    theirs = best(lambda: subprocess.run(command, cwd=folder, check=True), runs=3)
    np.testing.assert_allclose(read(folder / "nap.nc"), read(folder / "cdo.nc"), rtol=1e-6)
    return ours, theirs


def dates(folder: Path) -> tuple[float, float]:
    setup = f"""
        nap "t = 0.25 * f64(0 .. {MILLION - 1})"
        $t set unit {{{DAYS}}}
        $t set attribute calendar 360_day
    """
    seconds = best_in_nap(folder, setup, 'nap "result = time2dateTime(t)"', "$result netcdf dates.nc d")
    times = 0.25 * np.arange(MILLION)
    sample = cftime.num2date(times[::997], DAYS, "360_day")
    expected = [date.timetuple()[:6] for date in sample]
    np.testing.assert_array_equal(read(folder / "dates.nc")[::997], expected)
    return seconds, best(lambda: cftime.num2date(times, DAYS, "360_day"), runs=2)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_fields(folder / "tas.nc")
        print(f"{'work':28} {'peer':16} {'Nap ms':>8} {'peer ms':>8} {'speed':>6}")
        for work, peer, measure in [
            ("monthly normal and anomaly", "xarray groupby", anomaly),
            ("conservative regridding", "cdo remapcon", regridding),
            ("a million 360_day dates", "cftime", dates),
        ]:
            ours, theirs = measure(folder)
            print(f"{work:28} {peer:16} {ours * 1e3:8.1f} {theirs * 1e3:8.1f} {theirs / ours:6.1f}")
        for dtype in ["i32", "f32", "f64"]:
            setup = f'nap "x = {dtype}(random({MILLION} # 1e4))"; set list [$x tolist]'
            into = best_in_nap(folder, setup, f'nap "result = [nap_from_list $list {dtype}]"')
            out = best_in_nap(folder, setup, "set result [$x tolist]")
            print(f"{dtype}: nap_from_list {into * 1e3:.1f} ns an element, tolist {out * 1e3:.1f} ns")


if __name__ == "__main__":
    main()
