#!/usr/bin/env python3
"""Checks that the program still offers all that a release did: options, output and exit statuses.

usage: interface.py SHOAL            checks it against each release's file in this folder
       interface.py SHOAL FILE       records in FILE what a released program does

A later program may add options, lines and JSON keys. It may not change or drop any.
"""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent


def run(shoal: str, command: str) -> dict[str, Any]:
    done = subprocess.run([shoal, *shlex.split(command)], cwd=ROOT, capture_output=True, text=True)
    lines: list[Any] = done.stdout.splitlines()
    if "--help" in command:
        lines = sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", done.stdout)))
    elif "--json" in command:
        lines = [json.loads(line) for line in lines]
    return {"command": command, "status": done.returncode, "output": lines,
            "errors": done.stderr.splitlines()[:1]}


def keeps(old: Any, new: Any) -> bool:
    """Whether `new` has all of `old`, in the same order."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(k in new and keeps(old[k], new[k]) for k in old)
    if isinstance(old, list):
        rest = iter(new if isinstance(new, list) else [])
        return all(any(keeps(item, other) for other in rest) for item in old)
    return bool(old == new)


def main() -> int:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    shoal = str(Path(sys.argv[1]).resolve())
    if len(sys.argv) == 3:
        commands = (HERE / "commands.txt").read_text().splitlines()
        Path(sys.argv[2]).write_text("".join(json.dumps(run(shoal, c)) + "\n" for c in commands))
        return 0
    files = sorted(HERE.glob("*.jsonl"))
    pinned = [json.loads(line) for file in files for line in file.read_text().splitlines()]
    broken = 0
    for old in pinned:
        new = run(shoal, old["command"])
        if not keeps(old, new):
            broken += 1
            print(f"was {json.dumps(old)}\nnow {json.dumps(new)}\n")
    print(f"{len(pinned) - broken} passed, {broken} failed")
    return 1 if broken or not pinned else 0


if __name__ == "__main__":
    sys.exit(main())
