"""Times the sweep against its peers, and checks that their points agree: `make bench`."""

import argparse
import sys
import tempfile
from functools import partial

import pandas as pd

from solver import read_network, solve, verify
from tests.benchmarks.generator import SIZES, folder_of, generate
from tests.benchmarks.load_rules import measure_load_rules
from tests.benchmarks.measuring import peak_megabytes, timed
from tests.benchmarks.peers import highs, lemon, peer_frontier
from tests.benchmarks.planning import measure_periods, measure_products
from tests.benchmarks.shapes import measure_shapes
from tests.benchmarks.sites import measure_sites

_USUAL = ["local", "regional", "national", "local-12", "regional-12", "regional-52", "shapes"]
_USUAL += ["local-products", "regional-products", "local-products-12", "local-products-optional"]
_USUAL += [f"{size}-optional" for size in SIZES if size != "small"]
_USUAL += ["small-trucks", "local-trucks", "local-optional-single", "small-trucks-optional-single-products-8"]
_USUAL += ["regional-trucks"]
_MOST_STEPPED_LANES = 100_000  # that engine is for small networks


def measure(folder, flags):
    network, reading = timed(lambda: read_network(folder))
    if network.has_load_rules:
        return measure_load_rules(folder, network, flags)
    if network.product_names:
        return measure_products(folder, network, flags)
    if network.optional_sites:
        return measure_sites(folder, network, flags.point_seconds)
    if network.period_names:
        return measure_periods(folder, network, flags)
    _, bare = timed(lambda: [pd.read_csv(file) for file in folder.glob("*.csv")])
    frontier, sweep = timed(lambda: solve(network, "sweep"))
    print(f"\n{folder.name}: {len(network.lanes):,} lanes, {len(frontier):,} points")
    print(f"  sweep           {sweep:9.4f} s")
    agree = True
    for peer, most_seconds in ((lemon, flags.lemon_seconds), (highs, flags.highs_seconds)):
        if not most_seconds:
            continue
        (points, whole), seconds = timed(partial(peer_frontier, peer, network, most_seconds))
        agree &= (same := points == (frontier.scaled_totals if whole else frontier.scaled_totals[: len(points)]))
        extent = "" if whole else f", stopped after {len(points):,} points"
        print(
            f"  {peer.__name__:15} {seconds:9.4f} s  {seconds / sweep:.0f}× the sweep{extent}; "
            f"points {'DIFFER' if not same else 'agree' if points else 'not compared'}"
        )
    if flags.all:
        print(f"  certificate     {timed(lambda: verify(frontier))[1]:9.4f} s")
    if flags.all and len(network.lanes) <= _MOST_STEPPED_LANES:
        stepped, seconds = timed(lambda: solve(network, "stepping-stone"))
        agree &= (same := stepped.scaled_totals == frontier.scaled_totals)
        print(f"  stepping-stone  {seconds:9.4f} s  points {'agree' if same else 'DIFFER'}")
    print(f"  the last plan   {timed(lambda: frontier.plan(len(frontier)).shipments)[1]:9.4f} s")
    print(f"  reading         {reading:9.4f} s  {reading / bare:.1f}× pandas.read_csv")
    if sys.platform == "linux":
        print(f"  peak memory     {peak_megabytes(folder):9.0f} MB")
    return agree


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "networks",
        nargs="*",
        default=_USUAL,
        help=f"folders; shapes; or {', '.join(SIZES)}, with any of -optional, -products (5), -12 (periods), "
        "-trucks and -single (sourcing)",
    )
    parser.add_argument("--lemon-seconds", type=float, default=900, help="stop LEMON after this long; 0 skips it")
    parser.add_argument("--highs-seconds", type=float, default=100, help="the same for HiGHS")
    parser.add_argument(
        "--point-seconds", type=float, default=120, help="the same for each of its points with optional sites"
    )
    parser.add_argument("--all", action="store_true", help="also time stepping-stone, the certificate and failures")
    flags = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    solve(generate(2, 2, 2, optional=True), "sweep")  # compiles, or loads the compiled code
    with tempfile.TemporaryDirectory() as scratch:
        agreements = [
            measure_shapes() if name == "shapes" else measure(folder_of(name, scratch), flags)
            for name in flags.networks
        ]
    return not all(agreements)


if __name__ == "__main__":
    sys.exit(main())
