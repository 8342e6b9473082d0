"""The types that every layer shares: relations, circuits, options, errors and the work clock."""
