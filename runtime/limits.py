"""The largest input that is accepted. Each is far above real use, and is checked before the work starts."""

MOST_FILE_BYTES = 2 * 1024**3
MOST_TRIPS = 10_000_000
MOST_NODES = 5_000_000
MOST_LINKS = 20_000_000
MOST_WAY_NODES = 50_000_000
"""Points along the roads of an OpenStreetMap extract."""
MOST_FEATURES = 200_000
"""Polygons or points in a GIS file of zones."""
MOST_ZONES = 10_000
MOST_VEHICLES = 100_000
MOST_DAYS = 10_000
MOST_MINUTES = 100_000
"""How far a time may lie from its day's midnight, and the longest lead or flexibility."""
MOST_EXTENT = 100_000
"""The widest grid or plane."""
MOST_CELLS = 200_000_000
"""Rows times columns of one table."""
MOST_COLUMNS = 20_000
MOST_UNPACKED_BYTES = 512 * 1024**2
"""The XML inside a workbook."""
MOST_FIXES = 20_000_000
"""Points of GPS traces."""
