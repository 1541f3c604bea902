"""From the rules of a question to a `Problem`, and the spare seats that come after it."""
