from pathlib import Path

import pytest

from hbvsym import InputError, load_model, new_infections

FORMAT_1 = Path(__file__).parent / "data" / "format_1.toml"  # Never change it: users have such files.
TEXT = FORMAT_1.read_text()


def loaded(folder, content):
    path = folder / "mine.toml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_model(path)


def test_a_file_of_format_1_gives_the_known_value():
    model = load_model(FORMAT_1)
    assert (repr(model), model) == ("Infectious(h=0.225)", load_model("infectious"))
    assert new_infections(8, 0.0065, 0.1, model=model) == pytest.approx(0.0040565042104749717, rel=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf" + TEXT.replace("\n", "\r\n").encode(),
        TEXT.encode("utf-16"),
        TEXT.replace("0.225", '"22.5%"'),
        TEXT.replace("0.225", "22.5%  # HBeAg").replace("\n", "\r\n"),
        TEXT.replace('["0 < h <= 1"]', '"0 < h <= 100%"'),
    ],
    ids=["BOM and CRLF", "UTF-16", "percent", "bare percent", "one assumption"],
)
def test_a_file_reads_as_its_writer_meant(tmp_path, content):
    assert loaded(tmp_path, content) == load_model(FORMAT_1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2\nnovelty = 1", "format = 2 is newer"),
        ("format = 1", "", "the format is missing"),
        ("format = 1", "format = true", "is not known"),
        ("assume", "asume", "unknown key 'asume': did you mean assume"),
        ("h = 0.225", "h = 22.5", "h = 22.5 is outside the range of Infectious, which assumes h <= 1"),
        ("h = 0.225", "h = 0", "assumes 0 < h"),
        ("h = 0.225", "h = nan", "one finite number"),
        ("h = 0.225", "h = true", "one finite number"),
        ("h = 0.225", "h = 1e999", "one finite number"),
        ("h = 0.225", "g = 0.225", "'g' is no parameter: Infectious takes h"),
        ("h = 0.225", "", "no value is given for h"),
        ("h = 0.225", "h = 0,225", "not valid TOML.*line 6"),
        ('"Infectious"', "3", "name in quotes"),
        ('"Infectious"', '"two\\nlines"', "one line"),
        ("r*q*", "__import__('os').getcwd()*", "formula for K, column 1"),
        ("[values]", "#" * 100_000, "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_file_is_named_with_its_fault(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"mine\.toml: .*{message}"):
        loaded(tmp_path, TEXT.replace(old, new))


def test_a_users_file_comes_before_a_shipped_one_of_the_same_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_model("infectious.toml").h == 0.225
    Path("infectious.toml").write_text(TEXT.replace("0.225", "0.5"))
    assert (load_model("infectious.toml").h, load_model("infectious").h) == (0.5, 0.225)


def test_commands_take_a_file_or_a_shipped_name(cli, tmp_path):
    words = ["solve", "group-size", "--target", "1.46%", "-p", "0.65%", "--rounds", "4", "--model"]
    assert "21.3777" in cli(*words, FORMAT_1).out
    assert "Infectious(h=0.225)" in cli("risk", "-n", "8", "-p", "0.65%", "--model", "infectious").out
    missing = cli(*words, tmp_path / "none.toml")
    assert missing.status == 2 and "none.toml" in missing.err
