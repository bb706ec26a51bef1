"""What the Dask and Spark drivers share: they run the command to cut a file into ranges, and to decode one."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys

# The flags whose value is a path, which a worker must find from another folder.
PATH_FLAGS = ("--copy-path", "--codepage-table")


def with_absolute_paths(flags: list[str]) -> list[str]:
    words = []
    for before, word in zip(["", *flags], flags):
        flag, equals, value = word.partition("=")
        if before in PATH_FLAGS:
            word = os.path.abspath(word)
        elif equals and flag in PATH_FLAGS:
            word = f"{flag}={os.path.abspath(value)}"
        words.append(word)
    return words


def check_status(words: list[str], status: int, messages: str) -> None:
    """Raises the command's own message if it failed, and else passes its warnings on."""
    if status != 0:
        raise RuntimeError(messages.strip() or f"{shlex.join(words)} ended with status {status}")
    sys.stderr.write(messages)


def run(words: list[str]) -> str:
    try:
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
    except FileNotFoundError:
        raise RuntimeError(f"{words[0]} was not found; say how to run figurative with the option command") from None
    check_status(words, done.returncode, done.stderr)
    return done.stdout


def split(command: list[str], source: str, data: str, parts: int, flags: list[str]) -> list[str]:
    return run([*command, "split", source, data, "--parts", str(parts), *flags]).split()


def decode_words(command: list[str], source: str, data: str, byte_range: str | None, format: str) -> list[str]:
    """On one thread, since the cluster gives each task one core."""
    words = [*command, "decode", source, data, "--jobs", "1", "--format", format]
    return words if byte_range is None else [*words, "--range", byte_range]
