"""The model, its scenario and its results, and what is built on runs: sweeps, audits, studies, reports."""
