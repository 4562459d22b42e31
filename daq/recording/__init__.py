"""Recordings: the write-ahead journal, the HDF5 file made from it, and reading both."""
