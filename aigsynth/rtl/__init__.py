"""Read hardware as Yosys has it: `verilog/` runs Yosys on the sources, and `netlist/` models its cells."""
