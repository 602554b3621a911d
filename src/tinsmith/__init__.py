"""A native compiler toolkit. The names here are loaded on first use."""

__version__ = "0.1.0"
__all__ = [
    "Debugger", "Error", "Function", "Image", "Library", "Object", "archive", "assemble", "cg",
    "compile", "disassemble", "jit", "link", "read_archive",
]  # fmt: skip

TYPE_CHECKING = False  # importing `typing` would take longer than all the rest
if TYPE_CHECKING:
    from tinsmith import cg
    from tinsmith.base.errors import Error
    from tinsmith.driver.assembling import assemble
    from tinsmith.driver.binaries import archive, disassemble, read_archive
    from tinsmith.driver.debugging import Debugger
    from tinsmith.driver.front_door import compile, link
    from tinsmith.driver.in_memory import jit
    from tinsmith.linker.image import Image
    from tinsmith.loader.functions import Function
    from tinsmith.loader.library import Library
    from tinsmith.objects.model import Object
else:
    import sys as _sys

    _HOMES = {
        "Debugger": "driver.debugging",
        "Error": "base.errors",
        "Function": "loader.functions",
        "Image": "linker.image",
        "Library": "loader.library",
        "Object": "objects.model",
        "archive": "driver.binaries",
        "assemble": "driver.assembling",
        "cg": "cg",
        "compile": "driver.front_door",
        "disassemble": "driver.binaries",
        "jit": "driver.in_memory",
        "link": "driver.front_door",
        "read_archive": "driver.binaries",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'tinsmith' has no attribute {name!r}")
        from importlib import import_module

        if name != "Error":
            # A thread that began with one of its modules would deadlock with one that began here.
            import_module("tinsmith.cg")
        home = import_module(f"tinsmith.{_HOMES[name]}")
        value = globals()[name] = home if name == "cg" else getattr(home, name)
        return value

    def __dir__():
        return [*__all__, "__version__"]

    class _CompiledModules:
        """Imports the modules of the compiled build, which share a library and have no files.

        It is asked last, and by then a module's package has loaded that library.
        """

        def find_spec(self, name, path=None, target=None):
            library = _sys.modules.get("tinsmith__mypyc")
            entry = "init_" + name.replace(".", "___")
            if not name.startswith("tinsmith.") or not hasattr(library, entry):
                return None
            from importlib.machinery import ModuleSpec

            return ModuleSpec(name, self, origin=library.__file__, loader_state=(library, entry))

        def create_module(self, spec):
            library, entry = spec.loader_state
            return library.start_module(entry)

        def exec_module(self, module):
            """Its body ran as it was made."""

    _sys.meta_path.append(_CompiledModules())
