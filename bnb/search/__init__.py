"""The exact searches. Each keeps its state in a struct and advances by a given amount of work."""
