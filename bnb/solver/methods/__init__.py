"""The searches and bounds that several portfolios share, each wrapped as a method that can take turns."""
