"""Shen, Lopes and Crandall (2016): posted prices for a fleet."""
