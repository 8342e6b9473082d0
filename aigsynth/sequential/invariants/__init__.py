"""Find invariants: simulate a machine, guess claims, weaken them until they are inductive, and prove them.

Start at `find_invariants` in `search.py`.
"""
