"""The Python interface: the public functions, the checks of their arguments, and what they return."""

from aigsynth.api.functions import minimize, read, synthesize, verify
from aigsynth.api.progress import Progress
from aigsynth.api.result import Result
from aigsynth.model.counterexample import Counterexample

__all__ = ["Counterexample", "Progress", "Result", "minimize", "read", "synthesize", "verify"]
