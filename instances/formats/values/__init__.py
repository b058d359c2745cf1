"""The user's numbers, dates and names, read exactly, whichever file or Python object they came from."""
