import os
from pathlib import Path

from hypothesis import HealthCheck, settings

# The first example may compile, so none has a deadline.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# The processes that tests start run this checkout too, and not an installed copy that may be older.
os.environ["PYTHONPATH"] = str(Path(__file__).parents[1])
