"""What makes the networks' weights and the fitted constants."""
