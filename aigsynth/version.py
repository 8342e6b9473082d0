"""The number of the release. It has a file of its own, so that no layer imports the package's face."""

__version__ = "0.2.0"
