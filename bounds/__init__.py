"""What no schedule can beat: lower bounds, and the deductions that follow from a target."""
