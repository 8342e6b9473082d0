"""Make logic from rules: for `$anyseq` signals, and for the outputs of a checker."""
