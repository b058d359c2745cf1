"""What numba makes of one function: LLVM code for its callers, or object code for Python.

Left to itself, numba optimises every function together with all that it calls, and makes machine code and a
wrapper for Python. So a function that is called five levels down is optimised six times, and only the last
is ever run. Here it stays LLVM code, which its outermost caller links in and optimises once.
"""

from typing import Any

from numba.core import compiler
from numba.core.codegen import JITCodeLibrary

from instances.compiled.linking import BODY
from instances.compiled.machine_code import Signature
from instances.compiled.wrapper import Wrapper

C_LIBRARY = {"exp", "exp2", "log", "log2", "pow", "sqrt", "floor", "ceil", "memcpy", "memmove", "memset"}
"""All that object code may ask for, beside Python's own functions. Another name could end the process."""


class CalleeLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def object_code(self, context: Any, function: Any, signature: Signature) -> bytes:
        """Callees stay as numba links them: as internal ones, more are inlined, and searches run slower."""
        self.add_ir_module(Wrapper(context, function, signature).module)
        self.finalize()
        module = self._final_module
        for variable in (each for each in module.global_variables if not each.is_declaration):
            variable.linkage = "internal"  # Those that nothing uses go, and with them all writable data.
        body = module.get_function(function.mangled_name)
        body.name = BODY
        body.add_function_attribute("noinline")  # The wrapper would hold a second copy.
        super()._optimize_final_module()
        if foreign := self._foreign_symbols():
            raise TypeError(f"{self.name} allocates, or needs more of numba: {', '.join(foreign)}")
        return self._codegen._tm.emit_object(self._final_module)

    def _foreign_symbols(self) -> list[str]:
        """The symbols that it needs from outside, among them the addresses that numba has built in."""
        self._finalize_dynamic_globals()
        values = (*self._final_module.functions, *self._final_module.global_variables)
        needs = {each.name for each in values if each.is_declaration} - C_LIBRARY
        return [
            *sorted(name for name in needs if not name.startswith(("llvm.", "Py"))),
            *self._dynamic_globals,
        ]


def compile_function(dispatcher: Any, arguments: tuple[Any, ...], result: Any = None) -> Any:
    """numba's result for these types, with a `CalleeLibrary`. Callers find its code by its `fndesc`."""
    target, flags = dispatcher.targetctx, compiler.Flags()
    options = dispatcher.targetoptions | {"no_cpython_wrapper": True}
    dispatcher.targetdescr.options.parse_as_flags(flags, options)
    flags.no_compile = True
    library = CalleeLibrary(target.codegen(), dispatcher.__name__)
    return compiler.compile_extra(
        dispatcher.typingctx, target, dispatcher.py_func, arguments, result, flags, {}, library=library
    )
