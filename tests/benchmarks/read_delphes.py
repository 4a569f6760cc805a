"""Time puppi.read of a Delphes file against uproot's reading of the same leaves.

Usage: python read_delphes.py FILE.root [REPEATS]

Both open the file and return Awkward arrays. The two take turns, and each one's least CPU time
counts. puppi.read's includes the further leaves that its checks read in the first events.
"""

import sys
import time

import uproot

import puppi

LEAVES = {
    "pt": ("PT", "ET"),
    "eta": ("Eta",),
    "phi": ("Phi",),
    "mass": ("Mass",),
    "pdg_id": ("PID",),
    "charge": ("Charge",),
    "origin": ("IsRecoPU",),
    "leading_fraction": ("HardEnergyFraction",),
    "dz": ("DZ", "ErrorDZ"),
    "dt": ("TOuter", "ErrorT", "L", "P"),
}


def leaves_read(path):
    collections = puppi.inspect(path).facts["particles"].partition(":")[0].split(", ")
    fields = puppi.read(path, max_events=1).particles.fields
    names = [f"{c}.{leaf}" for c in collections for f in fields for leaf in LEAVES.get(f, ())]
    towers = [f"{name}.IsRecoPU" for name in collections[1:]]
    vertices = ["Vertex.Z", "Vertex.Index"] * ("dz" in fields) + ["Vertex.T"] * ("dt" in fields)
    return [name for name in names if name not in towers] + ["Vertex_size", *vertices]


def main(path, repeats=9):
    names = leaves_read(path)

    def with_uproot():
        with uproot.open({path: None}) as file:
            return file["Delphes"].arrays(filter_name=names, how=dict)

    ways = {"uproot": with_uproot, "puppi.read": lambda: puppi.read(path)}
    best = dict.fromkeys(ways, float("inf"))
    for _ in range(int(repeats)):
        for name, way in ways.items():
            start = time.process_time()
            way()
            best[name] = min(best[name], time.process_time() - start)
    times = ", ".join(f"{name} {seconds * 1e3:.0f} ms" for name, seconds in best.items())
    print(f"{len(with_uproot())} leaves: {times}, ratio {best['puppi.read'] / best['uproot']:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
