"""What the hard problems share: a clock, and integer programs run in HiGHS."""
