"""Find the fewest vehicles that make all trips in time, and give each its round."""

from pathlib import Path

import bnb

result = bnb.fewest_machines(bnb.read(Path(__file__).with_name("trips.csv")))
print(f"{result.objective} vehicles ({result.status})")

trips = sorted(result.schedule, key=lambda trip: trip.start)
for vehicle in range(1, result.objective + 1):
    print(vehicle, " > ".join(trip.job for trip in trips if trip.machine == vehicle))
