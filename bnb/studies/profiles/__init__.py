"""Where a search's nodes go, what each rule saves, and the search tree."""
