"""The search for identical machines with one head and one tail: it fills a whole machine at each node."""
