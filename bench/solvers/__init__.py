"""bnb and its peers behind one interface: a question goes in, a claim comes out."""
