"""A Yosys module as nets, cells and checks, and what those compute."""
