"""Tables about people who are already known: their rules, the roster, and late answers."""
