"""The figures of `quench plot`, and the report."""
