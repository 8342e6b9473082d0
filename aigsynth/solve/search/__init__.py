"""General engines. They need no structure, and search for an answer by SAT."""
