"""Everything that ``hbvsym reproduce`` writes: made in memory first, then put in place together."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryFile

from hbvsym._errors import InputError
from hbvsym._files import replacing
from hbvsym.study import _derivations, _report
from hbvsym.study._audit import as_json
from hbvsym.study._gallery import PLATES
from hbvsym.study._verdicts import PaperClaim

REPORT, AUDIT, FIGURES, DERIVATIONS = "report.html", "audit.json", "figures", "derivations"


def reproduce(directory: Path, claims: Sequence[PaperClaim], progress: Callable[[str], None]) -> None:
    """Write the derivations, figures, audit and report under ``directory``, and touch nothing else there."""
    with _folder(directory):
        write_together(directory, _contents(claims, progress))


def _contents(claims: Sequence[PaperClaim], progress: Callable[[str], None]) -> dict[str, bytes]:
    stages = len(PLATES) + 2
    progress(f"[1/{stages}] proving the theorems")
    files = {f"{DERIVATIONS}/{name}": text.encode() for name, text in _derivations.files().items()}
    drawings = {}
    for stage, plate in enumerate(PLATES, start=2):
        progress(f"[{stage}/{stages}] drawing {plate.label}")
        pictures = plate.pictures("png", "pdf", "svg")
        drawings[plate.name] = pictures.pop("svg")
        files |= {f"{FIGURES}/{plate.name}.{format}": picture for format, picture in pictures.items()}
    progress(f"[{stages}/{stages}] writing the report")
    return files | {AUDIT: as_json(claims).encode(), REPORT: _report.page(claims, drawings).encode()}


def write_together(directory: Path, files: Mapping[str, bytes]) -> None:
    """Write every file in full beside its place, and only then let any of them replace an earlier one."""
    with ExitStack() as drafts:
        for folder in sorted({(directory / name).parent for name in files}):
            drafts.enter_context(_folder(folder))
        for name, content in files.items():
            stream = drafts.enter_context(replacing(directory / name))
            stream.write(content)
            stream.flush()


@contextmanager
def _folder(path: Path) -> Iterator[None]:
    """Make sure of a folder that can be written to. If the block fails, remove what was made for it."""
    new: list[Path] = []
    try:
        try:
            new += takewhile(lambda folder: not folder.exists(), (path, *path.parents))
            path.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=path).close()
        except OSError as error:
            cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"cannot write in {path}: {cause}") from None
        yield
    except BaseException:
        for folder in new:
            with suppress(OSError):
                folder.rmdir()
        raise
