"""Rules for job shops on two machines, after Hermès, Carlier, Moukrim and Ghédira. `rules` is the way in."""
