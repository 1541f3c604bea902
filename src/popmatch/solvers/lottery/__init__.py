"""Popular lotteries: chances that no matching beats in expectation."""
