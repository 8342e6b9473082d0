"""Synthesize small, proved circuits from Boolean relations."""
