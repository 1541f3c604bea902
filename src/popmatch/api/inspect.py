"""A market as a result, for `inspect` to show and for `generate` to write. It is not public."""

from popmatch.api.result import Result
from popmatch.present.inspection import InspectionPresenter
from popmatch.results import inspection


class Inspection(Result, inspection.Inspection):
    _presenter = InspectionPresenter
