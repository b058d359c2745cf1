"""What turns a proved optimum into a plan: few late jobs, few changes to an old plan, and reasons."""
