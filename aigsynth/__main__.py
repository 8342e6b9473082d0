"""`python -m aigsynth` is the command."""

from aigsynth.cli import main

main()
