"""Stores that we make up: floor templates, drafts from receipts, and the demo."""
