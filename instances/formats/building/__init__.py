"""From columns of the user's values to a problem. `builder.build` is the way in."""
