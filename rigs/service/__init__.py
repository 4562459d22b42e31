"""Acquisition in a process of its own, so that a test outlives the window that shows it."""
