"""The examples of docs/exports.md that are not Python print what their comments show."""

import re
from pathlib import Path

from tests.codegen.targets.runners import run_c, run_javascript, run_r

PAGE = Path(__file__).parents[3] / "docs" / "exports.md"


def example(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]


def shown(code, mark):
    return " ".join(re.findall(rf"{mark} (.*)", code)).split()


def test_the_r_example(tmp_path):
    assert run_r(tmp_path, example("r")).split() == shown(example("r"), "#>")


def test_the_c_example(tmp_path):
    body = re.search(r"main\(void\) \{(.*)\}", example("c"), re.DOTALL)[1]
    assert run_c(tmp_path, body).split() == shown(body, "//")


def test_the_javascript_example(tmp_path):
    assert run_javascript(tmp_path, example("js")).split() == shown(example("js"), "//")
