"""Covers random demands with the Python package, and checks the cover with NumPy."""
import numpy as np

import onlinesdp

random = np.random.default_rng(1)
rows, costs, demands = random.normal(size=(200, 20)), random.uniform(1, 2, 200), random.normal(size=(50, 20))

solver = onlinesdp.Solver(rows, costs)
for demand in demands:
    solver.add(demand)

target = demands.T @ demands
assert np.linalg.eigvalsh(rows.T * solver.x @ rows - target)[0] >= -1e-9 * target.trace(), "the target is not covered"
print(f"{solver.steps} steps cost {solver.cost:.2f} online, and {solver.plan().cost:.2f} with hindsight")
