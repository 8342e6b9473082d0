"""A Yosys module as nets, cells and checks, what those compute, and the edits that go back."""
