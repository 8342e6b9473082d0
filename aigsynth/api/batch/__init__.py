"""Many specifications at once.

run           the function `batch`, which gives each file a thread
table         the items that it yields, and the table of results
names         gives each specification an output of its own
fingerprint   hashes all that a result depends on
ledger        remembers what was done, from one run to the next
runner        runs one job, here or on a cluster
"""
