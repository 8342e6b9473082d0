"""Equations as ABC and SIS have them: `INORDER`, `OUTORDER`, and formulas of `!`, `*`, `^` and `+`."""
