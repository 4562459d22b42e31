"""Design models: plain functions, each with a declaration of its inputs and its range of validity.

They are historical proposals for comparison with tests, and no basis for the design of a structure.
"""
