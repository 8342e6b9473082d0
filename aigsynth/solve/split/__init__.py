"""Tactics that turn a goal into smaller goals, and lift their answers by a checked step."""
