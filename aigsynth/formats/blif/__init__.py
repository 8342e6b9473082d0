"""BLIF: tables, latches, `.subckt` within one file, Yosys's cells, and `.exdc`."""
