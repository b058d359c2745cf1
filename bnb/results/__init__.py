"""Answers in the user's terms: their names and units, as objects, as JSON and as text for people."""
