"""Pages, charts, styles and message catalogues of the report."""
