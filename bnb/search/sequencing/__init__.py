"""The exact methods for sums of job costs on one machine, or on identical machines."""
