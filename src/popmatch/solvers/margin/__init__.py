"""By how many votes a matching loses, and the matching that loses by the fewest."""
