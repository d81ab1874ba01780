"""Quench from Python."""
