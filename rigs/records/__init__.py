"""From files to test records: evaluating, amending, saving and verifying."""
