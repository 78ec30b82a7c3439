"""`SearchResult` is the base of every list that a search returns, which a limit may cut short.

For example, a search for equilibria that reaches its time limit returns those found so far. Its
`stopped` gives the reason, its `complete` is False, and its printed title starts with "INCOMPLETE".
Nothing is checked here: a subclass must leave `stopped` as None only if its search has covered
every case, so that nothing can be missing from the list.
"""

from abc import abstractmethod
from typing import TYPE_CHECKING

from gamelcp.budget import Stop
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table

if TYPE_CHECKING:
    import pandas as pd


class SearchResult(Report):
    """`stopped` says why the search ended early, or is None if it ran to its end."""

    stopped: Stop | None

    @property
    def complete(self) -> bool:
        """This is True if the list is proved to be whole."""
        return self.stopped is None

    @abstractmethod
    def to_data(self) -> Table:
        """Return the rows of the frame and the CSV, with one value to a cell and no notes."""

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """Return a DataFrame with a row for each item that was found.

        Args:
            exact: Keep numbers as fractions. By default they are floats.

        Returns:
            A DataFrame whose `attrs["complete"]` is `complete`.

        >>> gl.LCP([[1]], [-2]).solutions(time_limit=0).to_frame().attrs
        {'complete': False}
        """
        return self._flagged(self.to_data().to_frame(exact))

    def _flagged(self, frame: "pd.DataFrame") -> "pd.DataFrame":
        """Record in the frame's `attrs` whether the list is complete."""
        frame.attrs["complete"] = self.complete
        return frame


def incomplete_title(stopped: Stop, found: str) -> str:
    """Return a title like "INCOMPLETE, the time limit was reached: 3 equilibria found so far"."""
    return f"INCOMPLETE, {stopped.phrase}: {found} found so far"
