"""Plan the orders of a spreadsheet, and see what a second machine would gain."""

from pathlib import Path

import bnb

ORDERS = Path(__file__).with_name("orders.csv")

for machines in (1, 2):
    result = bnb.solve(bnb.read(ORDERS, machines=machines))
    late = [entry.job for entry in result.schedule if entry.lateness > 0]
    print(f"machines: {machines}, maximum lateness: {result.objective} s, late: {', '.join(late) or 'none'}")
