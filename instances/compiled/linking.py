"""Puts a function's object code into this process. It stays there, as a thread may run it until the end."""

import ctypes
import mmap
import struct
from typing import NamedTuple, TypeVar

SYMBOLS = BODY, WRAPPER = "body", "wrapper"
"""Of the function itself, and of the code by which Python calls it."""

_ELF_FOR_X86_64 = (b"\x7fELF\x02\x01", b"\x3e\x00")
_SYMBOLS, _RELOCATIONS, _UNWINDING, _WRITABLE, _ABSOLUTE = 2, 4, 0x70000001, 1, 1
"""In ELF's words: SHT_SYMTAB, SHT_RELA, SHT_X86_64_UNWIND, SHF_WRITE and R_X86_64_64."""

Value = TypeVar("Value")


class Section(NamedTuple):
    type: int
    flags: int
    offset: int
    size: int
    link: int
    target: int


def addresses_in(code: bytes) -> dict[str, int]:
    """LLVM's linker serves every platform, but takes 40 MB, and longer than a small solve."""
    is_elf = (code[:6], code[18:20]) == _ELF_FOR_X86_64
    return (is_elf and link_in_place(code)) or link_with_llvm(code)


def link_in_place(code: bytes) -> dict[str, int] | None:
    """The file itself becomes the image, with each address filled in. None if it needs more than that."""
    (first,), (count,) = struct.unpack_from("<Q", code, 40), struct.unpack_from("<H", code, 60)
    headers = struct.iter_unpack("<4xIQ8xQQII16x", code[first : first + 64 * count])
    sections = list(map(Section._make, headers))
    if any(section.size and section.flags & _WRITABLE for section in sections):
        return None

    def rows(section: Section, layout: str) -> list[tuple[int, ...]]:
        return list(struct.iter_unpack(layout, code[section.offset : section.offset + section.size]))

    image, process = mmap.mmap(-1, len(code), access=mmap.ACCESS_COPY), ctypes.CDLL(None)
    image.write(code)
    base = ctypes.addressof(ctypes.c_char.from_buffer(image))
    table = next(section for section in sections if section.type == _SYMBOLS)
    names, addresses = [], list[int | None]()
    for at, home, value in rows(table, "<I2xHQ8x"):
        start = sections[table.link].offset + at
        names.append(name := code[start : code.index(0, start)].decode())
        if 0 < home < count:
            addresses.append(base + sections[home].offset + value)
        else:
            is_known = name and hasattr(process, name)
            addresses.append(ctypes.cast(process[name], ctypes.c_void_p).value if is_known else None)
    for section in (section for section in sections if section.type == _RELOCATIONS):
        if sections[section.target].type == _UNWINDING:  # Nothing is thrown through this code.
            continue
        for offset, kind, symbol, addend in rows(section, "<QIIq"):
            if kind != _ABSOLUTE or (address := addresses[symbol]) is None:
                return None
            struct.pack_into("<Q", image, sections[section.target].offset + offset, address + addend)
    if process.mprotect(ctypes.c_void_p(base), ctypes.c_size_t(len(code)), mmap.PROT_READ | mmap.PROT_EXEC):
        return None
    for_good(image)
    return {name: address for name, address in zip(names, addresses, strict=True) if address}


def link_with_llvm(code: bytes) -> dict[str, int]:
    from instances.compiled.llvm import binding

    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine()
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return {name: for_good(engine).get_function_address(name) for name in SYMBOLS}


def for_good(value: Value) -> Value:
    """Keep a value alive for good: it is never freed, not even when Python ends."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(value))
    return value
