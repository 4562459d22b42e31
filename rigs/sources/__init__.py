"""Recordings and other programs' files as input to the methods."""
