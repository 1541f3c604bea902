"""The readings that a table of preferences could have, each with the evidence for it."""
