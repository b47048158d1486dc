"""Training for the learned estimator."""
