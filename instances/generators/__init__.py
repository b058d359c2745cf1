"""Seeded random instances of the literature's families. `families.generate` is the way in."""
