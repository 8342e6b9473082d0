"""Logic with no ports or names: and-inverter graphs, truth tables, word operators and the work clock."""
