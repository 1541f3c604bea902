"""Tables and documents as the bytes of a file, and putting those in place."""
