"""Plots of the results, for a notebook or a script. They need matplotlib, which is the extra `plots`."""
