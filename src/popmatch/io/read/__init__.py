"""Reading has two stages: `cells` turns a file into text, and `tables` finds the market in it."""
