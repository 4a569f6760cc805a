"""Time puppi.read of a table saved as Parquet, against the learned weights of its events.

Usage: python read_parquet.py TABLE.csv [REPEATS]

The table is saved with a row for each particle, and with lists. The least time of each counts.
"""

import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import awkward as ak
import pandas as pd

import puppi


def main(table, repeats=9):
    events = puppi.read(table)
    with tempfile.TemporaryDirectory() as folder:
        pd.read_csv(table).to_parquet(Path(folder, "rows"))
        ak.to_parquet(events, Path(folder, "lists"))
        ways = {name: partial(puppi.read, Path(folder, name)) for name in ("rows", "lists")}
        ways["weights"] = partial(puppi.weights, events, preset="learned")
        for clock in (time.perf_counter, time.process_time):
            turns = [
                [timeit.timeit(way, timer=clock, number=1) for way in ways.values()]
                for _ in range(int(repeats))
            ]
            rows, lists, weights = map(min, zip(*turns, strict=True))
            print(f"{clock.__name__}: rows {rows / weights:.2f}, lists {lists / weights:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
