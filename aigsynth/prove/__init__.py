"""Proofs that a circuit obeys a relation, or equals another circuit."""
