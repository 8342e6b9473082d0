"""Make a proved circuit of LUTs or library cells, and improve it as such."""

from aigsynth.optimize.mapping.covers import first_cover
from aigsynth.optimize.mapping.search import improve_cover

__all__ = ["first_cover", "improve_cover"]
