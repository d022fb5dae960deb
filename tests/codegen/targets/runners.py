"""Programs that use an export as its users would. Each returns what the program printed."""

import subprocess
from functools import cache

from hbvsym.codegen.targets import c, javascript, r
from hbvsym.interface.defining_exports import export_of
from hbvsym.models.records import PERSISTENT
from tests.programs import program

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror", "-Wshadow", "-Wconversion", "-Wfloat-equal"]


@cache
def _source(language, model):
    return language.source(export_of(model))


def _output(folder, name, *words):
    done = subprocess.run([program(name), *words], cwd=folder, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


def run_c(folder, statements, flags=("-std=c99", "-O2"), compiler="gcc", model=PERSISTENT):
    (folder / "hbvsym.h").write_text(_source(c, model))
    (folder / "main.c").write_text(
        f'#include "hbvsym.h"\n#include <stdio.h>\nint main(void) {{\n{statements}\nreturn 0;\n}}\n'
    )
    (folder / "other.c").write_text('#include "hbvsym.h"\n#include "hbvsym.h"\n')
    _output(folder, compiler, *STRICT, *flags, "main.c", "other.c", "-o", "main", "-lm")
    return _output(folder, str(folder / "main"))


def run_r(folder, statements, model=PERSISTENT):
    (folder / "hbvsym.R").write_text(_source(r, model))
    (folder / "main.R").write_text(f'options(warn = 2)\nsource("hbvsym.R")\n{statements}\n')
    return _output(folder, "Rscript", "--vanilla", "--default-packages=base", "main.R")


def run_javascript(folder, statements, model=PERSISTENT):
    (folder / "hbvsym.mjs").write_text(_source(javascript, model))
    (folder / "main.mjs").write_text(f'import * as hbvsym from "./hbvsym.mjs";\n{statements}\n')
    return _output(folder, "node", "main.mjs")
