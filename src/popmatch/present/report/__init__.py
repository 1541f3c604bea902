"""A result as HTML: the report, the notebook's view, and the parts that the page shares."""
