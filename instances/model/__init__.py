"""Problems as the solver takes them: frozen, validated once, with all times in integer ticks."""
