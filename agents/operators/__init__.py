"""Operators, which each run one market, and the rules that say which of them hears which trip."""
