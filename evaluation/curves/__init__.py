"""The rules for every curve, and the constructions that methods share."""
