"""Rig files and the sensor register."""
