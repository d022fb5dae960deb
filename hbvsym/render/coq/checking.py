"""Have the user's Coq judge a file.

Nothing that the file prints is believed. Once ``coqc`` has compiled it, a second ``coqc`` loads the result
and says what each theorem states and rests on. Only the axioms of the standard library's reals may appear.
"""

import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from hbvsym._errors import InputError

STANDARD_AXIOMS = frozenset(
    (
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "Classical_Prop.classic",
        "FunctionalExtensionality.functional_extensionality_dep",
    )
)
_REASONS = {
    "leaves a step unproved": "Admitted Admit admit give_up Abort",
    "declares an axiom": "Axiom Axioms Conjecture Conjectures Parameter Parameters Primitive",
    "turns off one of Coq's checks": "Checking bypass_check",
    "reaches outside the file": "Cd Extraction Load LoadPath ML Redirect",
}
FORBIDDEN = {word: reason for reason, words in _REASONS.items() for word in words.split()}
"""Words that fail a file wherever they are, even in a part on which no theorem rests."""

_MODULE = "Checked"
_LONGEST_COMPLAINT = 600


@dataclass(frozen=True)
class Ruling:
    """Coq's word on a theorem, or on a whole file if it names none. It stands if there is no ``problem``."""

    name: str | None
    problem: str | None = None
    statement: str | None = None
    assumptions: tuple[str, ...] = ()


def compiler() -> str:
    if not (path := shutil.which("coqc")):
        raise InputError(
            "verify needs Coq, and coqc is not on the PATH: on Debian or Ubuntu, run 'apt install coq'; "
            "elsewhere, see https://rocq-prover.org/install"
        )
    return path


def _words(source: str) -> Iterator[re.Match[str]]:
    """The words outside comments and strings. Comments nest, and a string hides the end of one."""
    depth = 0
    for token in re.finditer(r'"[^"]*"|\(\*|\*\)|[\w\']+', source):
        depth = max(0, depth + (token[0] == "(*") - (token[0] == "*)"))
        if not depth:
            yield token


def _coqc(folder: Path, name: str, progress: Callable[[int], object] = lambda done: None) -> str | None:
    """Compile a file, reporting how many bytes are done. Gives Coq's complaint, if it has one."""
    command = [compiler(), "-q", "-time", "-w", "-all", "-Q", ".", "", f"{name}.v"]
    with (folder / "errors").open("w+", encoding="utf-8", errors="replace") as errors:
        with subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors
        ) as coqc:
            for line in coqc.stdout or ():
                if done := re.match(rb"Chars \d+ - (\d{1,12}) ", line):
                    progress(int(done[1]))
        errors.seek(0)
        said = " ".join(errors.read().replace(f'File "./{name}.v", ', "").split())
    if not coqc.returncode:
        return None
    half = _LONGEST_COMPLAINT // 2
    said = said if len(said) <= _LONGEST_COMPLAINT else f"{said[:half]} ... {said[-half:]}"
    return _printable(said) or f"coqc ended with status {coqc.returncode}"


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split())))


def _declared(folder: Path, kind: str) -> Iterator[tuple[int, str]]:
    """The place and the full name of each declaration of a kind, from the index that ``coqc`` writes."""
    index = (folder / f"{_MODULE}.glob").read_text("utf-8", errors="replace")
    for start, module, name in re.findall(rf"^{kind} (\d+):\d+ (\S+) (\S+)$", index, re.MULTILINE):
        yield int(start), name if module == "<>" else f"{module}.{name}"


def _theorems(folder: Path, content: bytes) -> list[str]:
    """What the file calls a theorem or a corollary; failing those, every lemma."""
    proved, keywords = list(_declared(folder, "prf")), (b"Theorem", b"Corollary")
    chief = [
        name for start, name in proved if content[max(0, start - 40) : start].rstrip().endswith(keywords)
    ]
    return list(dict.fromkeys(chief or [name for _, name in proved]))


def _audit(folder: Path, theorems: list[str], progress: Callable[[float], object]) -> list[Ruling]:
    """Nothing is imported from the file, so whatever it declares is printed with the file's own prefix."""
    lines = ["Require Import Reals.", f"Require {_MODULE}.", "Open Scope R_scope."]
    lines += ["Set Printing Width 1000.", "Set Printing Depth 1000."]  # The file may have set them too.
    for number, name in enumerate(theorems):
        lines.append(f'Redirect "states{number}" Check @{_MODULE}.{name}.')
        lines.append(f'Redirect "assumes{number}" Print Assumptions {_MODULE}.{name}.')
    script = "\n".join(lines).encode()
    (folder / "Audit.v").write_bytes(script)
    if complaint := _coqc(folder, "Audit", lambda done: progress(done / len(script))):
        return [Ruling(None, f"Coq cannot say what the theorems rest on: {complaint}")]
    rulings = []
    for number, name in enumerate(theorems):
        states, assumes = ((folder / f"{x}{number}.out").read_text("utf-8") for x in ("states", "assumes"))
        listed = [line.partition(" :")[0] for line in assumes.splitlines() if line[:1].strip()]
        if listed != ["Closed under the global context"] and not (len(listed) > 1 and listed[0] == "Axioms:"):
            return [Ruling(None, f"Coq's list of what {name} rests on cannot be read")]
        axioms = tuple(sorted(map(_printable, listed[1:])))
        foreign = ", ".join(axiom for axiom in axioms if axiom not in STANDARD_AXIOMS)
        statement = _printable(states.partition(":")[2]).replace(f"{_MODULE}.", "")
        rulings.append(Ruling(name, f"it rests on {foreign}" if foreign else None, statement, axioms))
    return rulings


def judge(content: bytes, progress: Callable[[float], object] = lambda fraction: None) -> list[Ruling]:
    """A ruling for each theorem of a file, or one against the whole. ``progress`` goes from 0 to 1."""
    source = content.decode(errors="replace")
    for word in _words(source):
        if word[0] in FORBIDDEN:
            line = source.count("\n", 0, word.start()) + 1
            return [Ruling(None, f"line {line} {FORBIDDEN[word[0]]} ({word[0]})")]
    with TemporaryDirectory(prefix="hbvsym-") as temporary:
        folder = Path(temporary)
        (folder / f"{_MODULE}.v").write_bytes(content)
        if complaint := _coqc(folder, _MODULE, lambda done: progress(min(done / len(content), 1) * 0.7)):
            return [Ruling(None, f"Coq rejects it: {complaint}")]
        if axioms := [name for _, name in _declared(folder, "ax")]:
            return [Ruling(None, f"it declares an axiom ({_printable(axioms[0])})")]
        if not (theorems := _theorems(folder, content)):
            return [Ruling(None, "it proves no theorem")]
        return _audit(folder, theorems, lambda fraction: progress(0.7 + 0.3 * fraction))
