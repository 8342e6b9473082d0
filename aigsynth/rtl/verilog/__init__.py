"""Read Verilog for the command line and the API, with the Yosys of pyosys. Start at `reader.py`."""
