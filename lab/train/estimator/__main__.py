"""Trains the estimator's network."""

from lab.train import run
from lab.train.estimator.recipe import EstimatorRecipe

if __name__ == "__main__":
    run.main("estimator", EstimatorRecipe, budget=7.5, rate=0.0025)
