"""Figures, and a page that shows them, from a rapidiff archive."""
