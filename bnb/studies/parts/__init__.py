"""The papers' building blocks for Python: each takes a problem and answers in its names and units.

Jobs that take none of the resource appear in no piece, block or kernel, but count for the value.
"""
