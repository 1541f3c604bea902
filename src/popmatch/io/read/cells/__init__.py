"""The first stage: from a file or a frame to sheets of text. Nothing here knows of markets."""
