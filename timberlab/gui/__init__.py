"""The operator's window. It shows and asks; what a test or a record is, `rigs` and `evaluation` decide."""
