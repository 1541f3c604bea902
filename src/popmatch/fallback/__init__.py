"""When nothing can be bought: the closest matching, a popular lottery, and a comparison."""
