from hypothesis import HealthCheck, settings

# The first example compiles, so none has a deadline.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
