"""A chart is a list of shapes, laid out once and drawn as SVG, as PNG or into a PDF."""
