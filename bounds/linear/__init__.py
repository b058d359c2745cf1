"""Bounds from linear programs with too many columns to list. Floating point only proposes a weight for
each job; whether those weights refute a target is then decided in integers."""
