"""Compiles a function that only other jitted functions will call.

Left to itself, numba optimises every function together with all that it calls, and makes machine code and a
wrapper for Python. So a function that is called five levels down is optimised six times, and only the last
is ever run. Here it stays LLVM code, which its outermost caller links in and optimises once.
"""

from typing import Any

from numba.core import compiler
from numba.core.codegen import JITCodeLibrary


class CalleeLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def compile_callee(dispatcher: Any, arguments: tuple[Any, ...]) -> Any:
    """numba's result for these types of argument. Callers find its code by its `fndesc`."""
    target, flags = dispatcher.targetctx, compiler.Flags()
    options = dispatcher.targetoptions | {"no_cpython_wrapper": True}
    dispatcher.targetdescr.options.parse_as_flags(flags, options)
    flags.no_compile = True
    library = CalleeLibrary(target.codegen(), dispatcher.__name__)
    result = compiler.compile_extra(
        dispatcher.typingctx, target, dispatcher.py_func, arguments, None, flags, {}, library=library
    )
    target.insert_user_function(result.fndesc, result.fndesc, [library])
    return result
