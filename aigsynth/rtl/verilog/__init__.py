"""Read Verilog for the command line and the API. `runtime/verilog.py` runs this package as a program."""
