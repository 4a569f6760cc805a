"""What `recommend` found, for the reports to show."""

import re
from dataclasses import dataclass

from puppi._methods.config import Config
from puppi.study._draw.page import Table
from puppi.study._measure.measurement import Measurement
from puppi.study._measure.methods import Method
from puppi.study._measure.score import Score
from puppi.study._measure.statistics import Estimate, table


@dataclass(frozen=True)
class Findings:
    """All text is plain, and may be the user's. Methods have the same names throughout.

    Attributes:
        title: The files' names.
        scores: Best first.
        results: On the held-out events.
        wide: The leading methods' R = 0.8 jets there, with their shapes.
        training: The library's best methods on the other events: their R = 0.4 jets, and R = 0.8.
        kept: For each leading method, the share of each planted object.
        quality: What the learned model tells of it, if anything, on the tuning and held-out events.
    """

    title: str
    verdict: list[str]
    notes: list[str]
    tables: list[Table]
    scores: dict[str, Score]
    methods: dict[str, Method]
    results: dict[str, Measurement]
    wide: dict[str, Measurement]
    training: list[dict[str, Measurement]]
    kept: dict[str, dict[str, Estimate]]
    quality: list[Measurement]
    outer_edge: float
    tuned: Config

    def markdown(self) -> str:
        def plain(text: str) -> str:
            """An underscore between letters is no markup."""
            line = " ".join(text.split()).encode(errors="replace").decode()
            return re.sub(r"[\\`*\[\]<>&|~#$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", line)

        return "\n".join(
            [
                f"# Which method for {plain(self.title)}\n",
                *(f"{plain(text)}\n" for text in self.verdict),
                "".join(f"- {plain(note)}\n" for note in self.notes),
                *(f"{table(t.title, t.header, t.rows)}\n{plain(t.note)}\n" for t in self.tables),
                "![The scores](scores.png)\n![Jet pT](pt_response.png)\n",
            ]
        )
