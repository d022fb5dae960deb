import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from hbvsym import InputError, _files


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "result.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), _files.replacing(path) as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_a_link_and_the_permissions_of_its_file_survive(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(mode=0o600)
    link.symlink_to(real)
    _files.write(link, "λ")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == ("λ".encode(), 0o600)


@pytest.mark.parametrize("name", ["", "absent/file", "absent/"])
def test_a_path_that_cannot_be_a_file_is_bad_input(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        _files.write(f"{tmp_path}/{name}", "text")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "log", "link"])
def test_a_log_that_standard_output_appends_to_keeps_what_it_held(tmp_path, name):
    (tmp_path / "log").write_text("old\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    script = f"from hbvsym import _files; print('one'); _files.write({name!r}, 'two\\n'); print('three')"
    with (tmp_path / "log").open("ab") as log:
        subprocess.run([sys.executable, "-c", script], stdout=log, cwd=tmp_path, check=True)
    assert (tmp_path / "log").read_text() == "old\none\ntwo\nthree\n"


def test_a_zip_file_is_whole_through_a_descriptor_that_appends(tmp_path):
    with (
        (tmp_path / "log").open("ab") as log,
        _files.replacing(f"/dev/fd/{log.fileno()}") as stream,
        zipfile.ZipFile(stream, "w") as archive,
    ):
        archive.writestr("part", "text")
    assert zipfile.ZipFile(tmp_path / "log").read("part") == b"text"


@pytest.mark.parametrize("name", ["/dev/full", "/dev/fd/987"])
def test_a_device_that_takes_nothing_is_named(name):
    with pytest.raises(InputError, match=f"^cannot write {name}: "):
        _files.write(name, "text")


def test_a_replacement_that_fails_names_the_users_file(tmp_path, monkeypatch):
    def locked(draft, target):
        raise PermissionError(13, "Access is denied", str(draft), None, str(target))

    path = tmp_path / "result.xlsx"
    path.write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="another program") as caught:
        _files.write(path, "new")
    assert str(path) in str(caught.value) and ".part" not in str(caught.value)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
