"""A test on a rig: its files, running it, simulating it, and evaluating what was recorded."""
