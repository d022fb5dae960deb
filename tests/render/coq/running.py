import subprocess

from tests.programs import program


def complaint_about(text, folder):
    """What coqc has against a file, if anything."""
    (folder / "proof.v").write_text(text, encoding="utf-8")
    coqc = subprocess.run([program("coqc"), "proof.v"], cwd=folder, capture_output=True, text=True)
    return coqc.stderr if coqc.returncode else None
