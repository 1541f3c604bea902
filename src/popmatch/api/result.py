"""What the public results add to their data: words, from `present`."""

from collections.abc import Hashable
from functools import cached_property, partial
from typing import Any, ClassVar

from popmatch.api.reasons import reasons_for
from popmatch.model.labels import find
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.presenter import Presenter
from popmatch.results import allocation, result


class Result(result.Result):
    """An answer about a market. Every function that answers a question returns one.

    Printing it gives the summary that the command prints, and a notebook adds the chart.

    Attributes
    ----------
    instance : Instance
        The market that the answer is about.
    format : int
        The format of the JSON form, which `to_dict` returns.

    Examples
    --------
    >>> from popmatch import Instance, solve
    >>> isinstance(solve(Instance({"Ann": ["Dune"]})), Result)
    True
    """

    _presenter: ClassVar[type[Presenter[Any]]]

    @cached_property
    def presenter(self) -> Presenter[Any]:
        """Internal: the summary, tables and reasons."""
        return self._presenter(self)

    def __str__(self) -> str:
        return str(self.presenter.summary())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.presenter.summary().verdict}>"

    def _repr_html_(self) -> str:
        from popmatch.present.report.html import fragment  # Matplotlib is slow to load

        return fragment(self.presenter)


class Allocation(Result, allocation.Allocation):
    _presenter: ClassVar[type[AllocationPresenter[Any]]]

    @cached_property
    def presenter(self) -> AllocationPresenter[Any]:
        """Internal: the summary, tables and reasons."""
        return self._presenter(self, partial(reasons_for, self))

    def explain(self, person: Hashable) -> str:
        """Say why a person has what they have, in a few sentences.

        For each item that they liked better, it says what is in the way, with figures, and
        whether another popular matching gives it to them: an equally good one, a worse one, or
        none. It names no other person.

        Parameters
        ----------
        person : label

        Returns
        -------
        str

        Raises
        ------
        InputError
            If there is no such person.

        Notes
        -----
        The first call analyses the whole market, with one minimum-cost flow for each objective.
        Each later call takes time linear in that person's list.

        Examples
        --------
        >>> from popmatch import Instance, solve
        >>> solve(Instance({"Ann": ["Dune"]})).explain("Ann")
        'Ann has Dune, their 1st choice.'
        >>> market = Instance({"Ann": ["Dune"], "Bo": ["Dune"]}, weights={"Ann": 2})
        >>> solve(market).explain("Bo").split(". ")[-1]
        'No popular matching gives them Dune.'
        """
        return self.presenter.reason(find(person, self.instance.person_index, "explain", "person"))
