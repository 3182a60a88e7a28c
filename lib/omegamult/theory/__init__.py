"""Designs, distributions, estimators, intervals and power: arrays in, arrays out."""
