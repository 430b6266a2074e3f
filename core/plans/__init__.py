"""What a plan is, what it must obey, and how it is checked and judged."""
