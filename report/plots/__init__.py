"""Figures of a series and of a result, as SVG or PNG."""
