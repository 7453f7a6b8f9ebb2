"""Kamar and Horvitz (2009): carpools, and park-and-ride lots."""
