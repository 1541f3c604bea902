"""The second stage: from sheets of text to people, choices, items, groups and pins."""
