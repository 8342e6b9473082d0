"""Tactics that recognize one kind of block, and build the circuit that is known for it."""
