"""Berkeley PLA tables: a reader, and a writer with the two-level minimizer that it needs."""
