"""`Simulation` holds what one random path of a finite population shows about its long run."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from gamelcp.budget import Stop
from gamelcp.dynamics.simulation import Run
from gamelcp.errors import counted, label_texts, quoted
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table
from gamelcp.results.finite_populations import share_series

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Report):
    """These are approximate long-run shares, with standard errors that allow for autocorrelation.

    `stopped` says why the simulation ended early, if it did.

    >>> run = gl.catalog.hawk_dove().simulate(20, mutation=0.01, steps=200_000)
    >>> run.shares.round(1).to_dict(), run.has_mixed
    ({'Hawk': 0.6, 'Dove': 0.4}, True)
    """

    _labels: Labels
    _run: Run
    stopped: Stop | None

    @property
    def shares(self) -> "pd.Series[float]":
        """Each strategy's mean share, after the first tenth of the steps."""
        return share_series(self._labels, self._run.shares.copy())

    @property
    def errors(self) -> "pd.Series[float]":
        """The standard error of each share."""
        return share_series(self._labels, self._run.errors.copy()).rename("standard_error")

    @property
    def path(self) -> "pd.DataFrame":
        """Each strategy's share at the start, and at up to 2,000 later steps."""
        import pandas as pd

        states = self._run.states
        steps = pd.Index(self._run.times, name="step")
        return pd.DataFrame(states / states[0].sum(), steps, self.shares.index)

    @property
    def steps(self) -> int:
        """How many steps were taken."""
        return int(self._run.times[-1])

    @property
    def has_mixed(self) -> bool | None:
        """This is False if the path is seen to depend on its start, and None if it was cut short.

        True means only that no such sign was seen.
        """
        if self.mixing_fault:
            return False
        return None if self.stopped else True

    @property
    def mixing_fault(self) -> str | None:
        """Say what shows that the chain has not mixed, with the remedies, if anything does."""
        if self._run.is_too_short:
            sign = f"its path is worth only {self._run.effective_size:.0f} independent samples"
        elif self._run.has_few_mutations:
            sign = f"a neutral mutant would take over only {self._run.takeovers:.0f} times in it"
        elif self._run.stuck is not None:
            strategy = quoted(self._labels[self._run.stuck])
            sign = f"a population that starts as all {strategy} does not join its path"
        else:
            return None
        return (
            f"The chain has not mixed: {sign}. So the shares and their errors may be far off. Use "
            "more steps, more mutation or weaker selection, or stationary() for rare mutations."
        )

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each strategy, with its share and the standard error of that.

        >>> list(gl.catalog.hawk_dove().simulate(20, steps=200_000).to_frame().columns)
        ['share', 'standard_error']
        """
        return self.shares.to_frame().assign(standard_error=self._run.errors)

    def to_table(self) -> Table:
        title = f"Approximate long-run shares, from {counted(self.steps, 'step')}"
        if self.stopped:
            title = f"INCOMPLETE, {self.stopped.phrase}: {counted(self.steps, 'step')} taken"
        columns = label_texts(self._labels), self._run.shares.tolist(), self._run.errors.tolist()
        notes = [self.mixing_fault] if self.mixing_fault else []
        rows = list(zip(*columns, strict=True))
        return Table(["strategy", "share", "standard error"], rows, title, notes)
