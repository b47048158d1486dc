"""The corpus, and the reference acoustics of a response."""
