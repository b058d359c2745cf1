"""From a problem to a checked outcome: the questions that can be asked, and what answers them."""
