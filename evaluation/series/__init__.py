"""Many records taken together: groups, their statistics, and comparisons."""
