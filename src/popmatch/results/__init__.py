"""What comes back: each answer with its evidence, its summary and its tables."""
