"""The two ways into a Yosys: a C++ plugin for the user's own, and a pass for the one from pyosys."""
