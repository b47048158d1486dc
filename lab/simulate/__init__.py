"""Simulated rooms, sources and noises, to train and fit on."""
