"""Doing one piece of work on many instances: here or on a cluster, with a journal and with result files."""
