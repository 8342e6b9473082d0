"""And-inverter graphs: construction, traversal and simulation."""
