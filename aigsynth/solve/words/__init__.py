"""Answers made of operators on words, found by syntax-guided search and proved at the level of bits."""
