"""The two hash functions of dynamic symbol tables."""


def gnu_hash(name: bytes) -> int:
    """The hash of `.gnu.hash`."""
    value = 5381
    for index in range(len(name)):
        value = (value * 33 + name[index]) & 0xFFFF_FFFF
    return value


def elf_hash(name: bytes) -> int:
    """The hash of `.hash` and of version names: gABI chapter 5, "Hash Table"."""
    value = 0
    for index in range(len(name)):
        value = (value << 4) + name[index]
        value = (value ^ (value >> 24 & 0xF0)) & 0x0FFF_FFFF
    return value
