"""All that people read: summaries, tables, reasons and the report."""
