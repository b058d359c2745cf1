"""Build a small plant piece by piece: working hours, one fitter, set-ups, and parts before their assembly."""

from datetime import datetime, timedelta

import bnb

model = bnb.Model("gates", origin=datetime(2027, 3, 1, 8), hours="Mon-Fri 08:00-16:00")
saw = model.add_machine("Saw", closed=[("2027-03-01 10:00", "2027-03-01 11:00")], family="oak")
booth = model.add_machine("Booth", hours="Mon-Fri 08:00-12:00")
fitter = model.add_resource("Fitter", 1)
model.add_setup("oak", "steel", "30 min")
model.add_setup("steel", "oak", "45 min")

painting = []
for material, due in (("steel", "2027-03-02 12:00"), ("oak", "2027-03-03 12:00")):
    frame = model.add_job(f"{material} frame", due=due)
    model.add_task("Cut", "2 h", job=frame, machine=saw, demand={fitter: 1}, family=material)
    gate = model.add_job(f"{material} gate", due=due, weight=2)
    model.add_task("Fit", timedelta(hours=3), job=gate, demand={fitter: 1})
    painting.append(model.add_task("Paint", "150 min", job=gate, machine=booth, pauses=False))
    model.add_link(frame, gate)
model.minimize("tardiness")

result = model.solve()
print(f"tardiness: {result.objective} s ({result.status})")
for task in painting:
    print(f"{task.name} from {result.schedule[task].start:%a %H:%M}")
