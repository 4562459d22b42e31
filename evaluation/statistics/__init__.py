"""Statistics of test results. Where there are too few values, a function raises `Undetermined` with the reason."""
