"""Runs the manual's code blocks as they stand, with commands cut short by wrappers on PATH."""
import os
import re
from pathlib import Path

from programs import call


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", Path(page).read_text(), flags=re.S | re.M)


def wrap(path, command, extra=""):
    """A script that adds arguments to a command. The last of two equal flags wins."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/bash\nexec "{command}" "$@" {extra}\n')
    path.chmod(0o755)


def run_block(block, path=(), env=None, **options):
    env = {"PATH": ":".join([*map(str, path), os.environ["PATH"]]), **(env or {})}
    return call(["bash", "-euo", "pipefail", "-c", block], env=env, **options)
