"""What the public results add to their data: words, from `present`."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any, ClassVar

from popmatch.model.labels import find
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
    def explain(self, person: Hashable) -> str:
        """Say why a person has what they have, in a few sentences.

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

        Examples
        --------
        >>> from popmatch import Instance, solve
        >>> solve(Instance({"Ann": ["Dune"]})).explain("Ann")
        'Ann has Dune, their 1st choice.'
        """
        return self.presenter.reason(find(person, self.instance.person_index, "explain", "person"))
