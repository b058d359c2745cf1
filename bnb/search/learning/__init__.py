"""The search that records why it deduced each head, tail and order, and learns a nogood from each failure."""
