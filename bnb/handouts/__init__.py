"""A plan for people: as a workbook, and as a page."""
