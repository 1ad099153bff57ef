"""Plotly figures, shared by the explorer, the report and `Run.plot`.

They are plain dictionaries: Plotly's classes take longer to validate a large figure than a click may take.
"""
