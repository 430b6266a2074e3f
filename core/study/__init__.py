"""A study (inputs, settings and results) as one versioned file."""
