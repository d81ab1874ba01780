"""The commands of Quench that are written in Python: plot, report and refine."""
