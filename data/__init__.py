"""The demo store and the built-in tables."""
