"""Simulated specimens, and rigs that measure them through simulated instruments."""
