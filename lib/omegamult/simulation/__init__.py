"""Populations, samplers and sweeps."""
