"""Benchmarks. Run each from the project's folder, alone on the machine: ``python -m benchmarks.NAME``."""
