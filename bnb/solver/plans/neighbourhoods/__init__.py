"""Large neighbourhoods: free some tasks of the best schedule, and have a learning search place them anew."""
