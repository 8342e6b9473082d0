"""The recursive solver, which turns a relation into a proved circuit.

`solver.py` is the entry point, `tactic.py` says what a tactic is, and `strategy.py` says which ones run.
"""
