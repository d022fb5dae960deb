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
