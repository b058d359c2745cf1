"""Problems that are built piece by piece, in a `Model` of ours or in one of PyJobShop."""
