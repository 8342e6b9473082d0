"""The types that every layer shares: relations, circuits, options, costs and the work clock."""
