"""Instruments to HDF5. Knows nothing of timber or of screens."""
