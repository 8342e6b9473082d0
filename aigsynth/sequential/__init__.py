"""Find the states that a design never reaches, so that they can serve as don't-cares."""
