"""Make a proved circuit of LUTs or library cells, and improve it as such."""

from aigsynth.optimize.mapping.search import first_cover, improve_cover

__all__ = ["first_cover", "improve_cover"]
