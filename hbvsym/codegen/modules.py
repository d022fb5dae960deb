"""The modules of ``hbvsym.numeric.generated``, each written from the module of the same name here."""

from functools import cache
from importlib import import_module
from pathlib import Path

from hbvsym.codegen.targets.python import module_source
from hbvsym.numeric import generated

TOPICS = ("needles", "peak", "remainders", "count", "sensitivity", "evidence")
"""Each has a docstring and ``routines()``, which may call those of the topics before it."""


@cache
def sources() -> dict[Path, str]:
    """What each generated file should hold."""
    files = {}
    homes: dict[str, str] = {}
    for topic in TOPICS:
        recipe = import_module(f"{__package__}.recipes.{topic}")
        routines = recipe.routines()
        summary = (recipe.__doc__ or topic).splitlines()[0]
        files[Path(generated.__file__).with_name(f"{topic}.py")] = module_source(summary, routines, homes)
        homes |= {routine.name: f"{generated.__name__}.{topic}" for routine in routines}
    return files
