"""The outside tools that judge us. A missing one skips the test, or fails it in CI."""

import os
import shutil
import subprocess

import pytest


def missing(what, package):
    message = f"{what} is missing: install the package '{package}'"
    if os.environ.get("CI"):
        pytest.fail(message)
    pytest.skip(message)


def tool(name, package=None):
    """Return the path of a program."""
    return shutil.which(name) or missing(name, package or name)


def path(name, package):
    """Return the path of a file or folder that a package installs."""
    return name if os.path.exists(name) else missing(name, package)


def run(*command, status=0, **options):
    """Run a command, check its exit status and return what it printed."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, timeout=120, **options)
    output, errors = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
    assert done.returncode == status, f"{words} exited with {done.returncode}\n{output}{errors}"
    return output
