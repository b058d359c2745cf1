"""The solve loop: it owns the clock and the threads, and passes findings between methods."""
