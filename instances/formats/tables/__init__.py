"""Tables with a header row: CSV, TSV, workbooks, data frames, and the records of a JSON file."""
