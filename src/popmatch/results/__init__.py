"""What comes back, as data. `present` puts it into words."""
