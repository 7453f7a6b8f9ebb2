"""Experiments that answer a question: fitting to a pilot, optimising, and sensitivity."""
