"""Choices by priority, such as arbiters, encoders and counts of leading zeros, built as trees."""
