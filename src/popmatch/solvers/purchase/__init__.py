"""Buying seats: the cheapest purchase after which a popular matching exists."""
