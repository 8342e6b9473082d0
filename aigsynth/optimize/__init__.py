"""Make a proved circuit smaller, within what its relation or its don't-cares allow."""

from aigsynth.optimize.schedule import improve, minimize

__all__ = ["improve", "minimize"]
