"""Engines: each turns a relation into a proved circuit."""
