"""The deductions of the learning search. Each can list the literals from which it followed."""
