"""LLVM, ready for this processor. Whoever needs it imports it from here."""

import os

from llvmlite import binding

binding.initialize_native_target()
binding.initialize_native_asmprinter()

if hasattr(os, "register_at_fork"):  # A child would inherit the lock, but not the thread that frees it.
    lock = binding.ffi.lib._lock._lock
    os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)


def host() -> tuple[str, str]:
    """The processor's name, and its features where LLVM can tell them."""
    try:
        return binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return binding.get_host_cpu_name(), ""
