"""Evidence beside alpha, on its way to a weighter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from puppi._arrays.arguments import Argument
from puppi._arrays.events import Events
from puppi._arrays.flat import either


@dataclass(frozen=True, eq=False)
class Chi2Term:
    """A term for each particle, for the argument ``extra_chi2`` of `weights`.

    A larger `chi2` must mean MORE like the leading vertex. For pileup it should follow the chi2
    distribution with `ndf` degrees of freedom. Either may be one number for all particles. Where
    both are 0, or either is masked, nothing is added.
    """

    chi2: Any
    ndf: Any = 1


def term_arguments(terms: Chi2Term | Sequence[Chi2Term] | None) -> list[Argument]:
    """Return each term's chi2 and then its ndf."""
    named: dict[str, Any] = {} if terms is None else {"extra_chi2": terms}
    if isinstance(terms, list | tuple):
        named = {f"extra_chi2[{i}]": term for i, term in enumerate(terms)}
    arguments = []
    for name, term in named.items():
        if not isinstance(term, Chi2Term):
            raise TypeError(f"{name} must be a puppi.Chi2Term, but is a {type(term).__name__}")
        arguments += [
            Argument(f"{name}.{part}", given, fill=0) for part, given in vars(term).items()
        ]
    return arguments


def with_total(events: Events, names: list[str]) -> Events:
    """Add the columns of `term_arguments`, which have these names, into the pair that C++ reads."""
    total = np.zeros((2, events.offsets[-1]))
    for chi2, ndf in zip(names[::2], names[1::2], strict=True):
        term = np.array([events.named[chi2], events.named[ndf]], np.float64)
        if (unmeasured := either(events.filled.get(chi2), events.filled.get(ndf))) is not None:
            term[:, unmeasured] = 0
        lower = np.minimum(total, term)
        total = np.where(lower < 0, lower, total + term)  # A negative one stays, for C++ to report.
    pair = {"extra_chi2.chi2": total[0], "extra_chi2.ndf": total[1]}
    return replace(events, named={**events.named, **pair})
