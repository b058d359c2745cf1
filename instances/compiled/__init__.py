"""What jitted code shares: the decorator, structs of flat arrays, a heap and random numbers."""
