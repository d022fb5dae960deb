"""The outside programs that some tests drive."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright


def program(name):
    """The path of a program, or a skip where it is not installed (which CI counts as a failure)."""
    return shutil.which(name) or pytest.skip(f"{name} is not installed; .ci/run lists the system packages")


@contextmanager
def chromium():
    """A headless Chromium, as a Playwright browser."""
    path = program("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()
