"""Training for the learned dereverberator."""
