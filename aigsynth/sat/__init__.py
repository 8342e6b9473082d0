"""Everything that talks to python-sat."""
