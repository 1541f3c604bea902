"""Popular matchings: the paper's algorithm where there are no rules, and an auction under them."""
