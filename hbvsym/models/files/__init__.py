"""Model files, which are data and are never run. Those that we ship lie beside this module."""

import os
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from hbvsym._errors import InputError
from hbvsym._quantities import quoted

FORMAT = 1
MOST_BYTES = 100_000

_KEYS = ("format", "name", "K", "assume", "values")
_BARE_PERCENTAGE = re.compile(r"""^(\s*[\w"']+\s*=\s*)([-+.\deE]+ ?%)(?=\s*(#.*)?$)""", re.MULTILINE)


@dataclass(frozen=True)
class ModelFile:
    name: str
    K: str
    assume: list[str]
    values: dict[str, Any]


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}


def is_a_file(text: str) -> bool:
    """Whether what is typed after ``--model`` means a file, and not a built-in model."""
    return text.strip().lower() in shipped() or text.lower().endswith(".toml") or os.sep in text


def located(source: str | os.PathLike[str]) -> Path:
    """The file. A shipped one is named bare, or with its suffix if the user has no file of that name."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the path of a model file must be text or a Path, not {type(source).__name__}")
    path, ours = Path(source), shipped()
    name = source.strip().lower() if isinstance(source, str) else ""
    return ours.get(name) or (None if path.exists() else ours.get(name.removesuffix(".toml"))) or path


def read(path: Path) -> ModelFile:
    """The file's contents, of the right kinds. Whether they make a model is for ``define`` to say."""
    import tomllib  # Every command loads this module, and few read a file.
    from difflib import get_close_matches

    with open(path, "rb") as stream:
        content = stream.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise InputError(f"it is too long for a model file: the limit is {MOST_BYTES:,} bytes")
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        table = tomllib.loads(
            _BARE_PERCENTAGE.sub(r'\1"\2"', text.replace("\r\n", "\n")), parse_float=Decimal
        )
    except UnicodeDecodeError:
        raise InputError("it is not UTF-8 text: save it as UTF-8") from None
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}") from None
    _require_our_format(table.get("format"))
    for key in table:
        if key not in _KEYS:
            near = get_close_matches(key.lower(), [x.lower() for x in _KEYS], n=1)
            hint = f"did you mean {near[0].replace('k', 'K')}? " if near else ""
            raise InputError(f"unknown key {quoted(key)}: {hint}The keys are {', '.join(_KEYS)}")
    name, formula = table.get("name", path.stem), table.get("K")
    assume, values = table.get("assume", []), table.get("values", {})
    assume = [assume] if isinstance(assume, str) else assume
    if not isinstance(formula, str):
        raise InputError('give the formula in quotes, as in K = "r*q*sum(1 - q^j, j, 0, n - 1)"')
    if not isinstance(name, str):
        raise InputError('give the name in quotes, as in name = "Infectious"')
    if not isinstance(assume, list) or not all(isinstance(each, str) for each in assume):
        raise InputError('give the assumptions as a list of texts, as in assume = ["0 < h <= 1"]')
    if not isinstance(values, dict):
        raise InputError("give the values under a line [values], one to a line, as in h = 0.225")
    for key in values:
        if key in ("format", "name", "assume", "K"):
            raise InputError(f"{key} stands under [values]: move it above that line")
    return ModelFile(name, formula, assume, values)


def _require_our_format(stated: object) -> None:
    if stated is None:
        raise InputError(f"the format is missing: begin the file with format = {FORMAT}")
    if type(stated) is int and stated > FORMAT:
        raise InputError(
            f"format = {stated} is newer than this hbvsym, which reads format {FORMAT}: upgrade it"
        )
    if type(stated) is not int or stated != FORMAT:
        raise InputError(
            f"format = {quoted(str(stated))} is not known: write format = {FORMAT}, without quotes"
        )
