"""Fits the constants that the estimators are built with."""
