"""The parts of a batch.

names         gives each specification an output of its own
fingerprint   sums up all that a result depends on
ledger        remembers what was done, from one run to the next
runner        runs one job, here or on a cluster
table         writes the table of results
"""
