"""Trains the studio dereverberator's network. Give it the live network's run as --start."""

from lab.train import run
from lab.train.dereverb.recipe import StudioRecipe

if __name__ == "__main__":
    run.main("studio", StudioRecipe, budget=10, rate=0.004)
