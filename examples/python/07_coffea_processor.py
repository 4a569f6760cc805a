"""A coffea processor: from PFNano to weights, corrected jets, missing energy and histograms.

Usage: python 07_coffea_processor.py FILE.root... [--on here|dask|slurm] [--corrections FILE]
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import awkward as ak
import correctionlib
import fastjet
import hist
from coffea import processor
from coffea.nanoevents import PFNanoAODSchema
from distributed import Client, LocalCluster

import puppi

SAMPLE_CORRECTIONS = Path(__file__).resolve().parents[1] / "data" / "corrections.json"


class Schema(PFNanoAODSchema):  # type: ignore[misc]
    warn_missing_crossrefs = False


# [objects]
def jets_and_missing_energy(events: Any, method: str, correction: Any) -> tuple[Any, Any]:
    particles, n_pileup = events.PFCands, 1.0 * events.PV.npvsGood
    rules = method if method in puppi.origin_rules.NAMES else "cms_run3"
    origin = puppi.cms_origins(particles, rules=rules)
    inputs = puppi.weighted_particles(particles, origin=origin, n_pileup=n_pileup, preset=method)
    missing = puppi.missing_energy(particles, origin=origin, n_pileup=n_pileup, preset=method)
    anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
    inputs = ak.with_field(inputs, abs(particles.pdgId)[inputs["index"]], "kind")
    members = fastjet.ClusterSequence(inputs, anti_kt).constituents(min_pt=10)
    raw = ak.sum(members, axis=2)

    # [correct]
    factor = correction.evaluate(raw.pt, raw.eta, n_pileup)
    jets = raw * factor
    # Muons, and jets of photons or electrons, are measured well without a jet's correction.
    hadronic = ak.sum(members[members.kind != 13], axis=2)
    is_electromagnetic = (members.kind == 11) | (members.kind == 22) | (members.kind == 2)
    counts = ak.sum(members.E * is_electromagnetic, axis=2) <= 0.9 * raw.E
    counts = counts & (factor * hadronic.pt > 15)
    missing = missing - ak.sum((hadronic * (factor - 1))[counts], axis=1)
    # [/correct]
    return jets[jets.pt > 30], missing
    # [/objects]


class PuppiJets(processor.ProcessorABC):  # type: ignore[misc]
    def __init__(self, method: str, corrections: Path) -> None:
        self.method = method
        self.correction = correctionlib.CorrectionSet.from_file(str(corrections))[method]

    def process(self, events: Any) -> dict[str, Any]:
        jets, missing = jets_and_missing_energy(events, self.method, self.correction)
        jet_pt = hist.Hist.new.Reg(50, 0, 500, label="Jet $p_T$ [GeV]").Double()
        missing_pt = hist.Hist.new.Reg(50, 0, 250, label="$p_T^{miss}$ [GeV]").Double()
        return {
            "jet_pt": jet_pt.fill(ak.flatten(jets.pt)),
            "missing_pt": missing_pt.fill(missing.pt),
        }

    def postprocess(self, accumulator: Any) -> None:
        pass


def local_cluster() -> Any:
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # Or it takes port 8787 even so.
    )


def slurm_cluster(interface: str | None) -> Any:
    # [slurm]
    from dask_jobqueue import SLURMCluster

    cluster = SLURMCluster(
        cores=1,
        memory="2GB",
        walltime="00:20:00",
        python=sys.executable,
        interface=interface,
        scheduler_options={"dashboard_address": "127.0.0.1:0"},
    )
    cluster.scale(jobs=2)
    # [/slurm]
    return cluster


def run(files: list[str], analysis: PuppiJets, client: Any = None, chunksize: int = 2000) -> Any:
    # [run]
    executor = processor.DaskExecutor(client=client) if client else processor.IterativeExecutor()
    runner = processor.Runner(executor, schema=Schema, chunksize=chunksize)
    return runner({"sample": files}, treename="Events", processor_instance=analysis)
    # [/run]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--on", choices=("here", "dask", "slurm"), default="here")
    parser.add_argument("--interface", help="the network on which Slurm's nodes reach this one")
    parser.add_argument("--method", default="learned_v4")
    parser.add_argument("--corrections", type=Path, default=SAMPLE_CORRECTIONS)
    options = parser.parse_args()

    analysis = PuppiJets(options.method, options.corrections)
    if options.on == "here":
        histograms = run(options.files, analysis)
    else:
        cluster = slurm_cluster(options.interface) if options.on == "slurm" else local_cluster()
        with cluster, Client(cluster) as client:
            histograms = run(options.files, analysis, client)
    for name, histogram in histograms.items():
        print(name, *histogram.values(flow=True).astype(int))


if __name__ == "__main__":
    main()
