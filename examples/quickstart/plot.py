"""Plot the table that jets.cpp writes: python plot.py jets.csv jets.png"""

import sys

import matplotlib.pyplot as plt
import numpy as np

METHODS = {
    "chs": ("pileup tracks removed (CHS)", "0.45"),
    "paper": ("PUPPI, as in the paper", "tab:blue"),
    "learned": ("learned weights", "tab:red"),
}
PANELS = {
    "pt": (r"jet $p_\mathrm{T}$", np.arange(-25, 51)),
    "mass": ("jet mass", np.arange(-15, 26)),
}

table = np.genfromtxt(sys.argv[1], delimiter=",", names=True, dtype=None, encoding="utf-8")
figure, axes = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
for ax, (column, (quantity, edges)) in zip(axes, PANELS.items(), strict=True):
    for method, (label, colour) in METHODS.items():
        errors = table[column][table["method"] == method]
        ax.hist(errors, edges, histtype="step", color=colour, linewidth=1.6, label=label)
        print(f"{method:8}{column:5} mean {errors.mean():+5.1f} GeV, RMS {errors.std():4.1f} GeV")
    ax.axvline(0, color="black", linewidth=0.6, linestyle=":")
    ax.set(xlabel=f"{quantity} − its value without pileup [GeV]", ylabel="jets / GeV")
axes[0].legend(frameon=False, fontsize="small")
figure.suptitle(r"Dijets with 80 pileup collisions in a toy detector, anti-$k_t$ $R$ = 0.4")
figure.savefig(sys.argv[2], dpi=110)
