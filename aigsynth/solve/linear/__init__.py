"""Linear algebra over GF(2), for relations that are linear wholly, in part, or up to a small correction."""
