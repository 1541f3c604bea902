"""`Instance`: labels and validation. `Problem`: what a solver sees. `Matching`: what it returns."""
