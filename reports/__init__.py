"""Reports of runs, sweeps and studies: one HTML file, with its figures as SVG beside it."""
