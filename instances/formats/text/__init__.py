"""Text files, and the benchmark formats that are lines of numbers."""
