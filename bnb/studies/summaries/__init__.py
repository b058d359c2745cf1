"""Many instances in one table: their groups, the figures of each, and the table as text and as a file."""
