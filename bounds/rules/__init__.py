"""Deductions: heads that every schedule within a target respects. The mirror gives tails."""
