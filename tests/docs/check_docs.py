#!/usr/bin/env python3
"""Runs each command that the README and docs/ show, and compares what it prints.

In a ```console block, a line that starts with "$ " is a command, and the lines after it are its
output, both streams together. A line of "..." stands for any lines. A block that comes just after
"<!-- not run: REASON -->" is skipped. A picture whose title is a command, as in
![...](a.svg "shoal explain a.litmus"), must be what that command writes with -o.
"""

import argparse
import difflib
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^(<!-- not run: .+? -->\n+)?```console\n((?:.*\n)*?)```$", re.MULTILINE)
PICTURE = re.compile(r'!\[[^\]]*\]\((\S+) "(shoal .+?)"\)')
COMMAND = re.compile(r"^\$ (.*)\n", re.MULTILINE)


class Terminal:
    """A folder that looks like the repository, so that what a command writes is thrown away."""

    def __init__(self, root: Path, shoal: Path, folder: Path) -> None:
        for entry in root.iterdir():
            (folder / entry.name).symlink_to(entry)
        self.folder = folder
        self.environment = dict(os.environ, LC_ALL="C")
        self.environment["PATH"] = f"{shoal.parent}{os.pathsep}{os.environ['PATH']}"
        self.environment["SHOAL_DXC"] = str(Path(__file__).resolve().parents[1] / "dxc/replay")
        self.status = 0

    def run(self, command: str) -> str:
        command = re.sub(r"^scripts/shoal\b", "shoal", command)  # That script would build.
        done = subprocess.run(
            ["bash", "-c", f"(exit {self.status}); {command}"], cwd=self.folder,
            env=self.environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, timeout=300, check=False)
        self.status = done.returncode
        return done.stdout


def lines_of(text: str) -> list[str]:
    return [line.rstrip() for line in text.rstrip().splitlines()]


def matches(shown: str, printed: str) -> bool:
    pattern = "".join(r"(?:.*\n)*?" if line == "..." else re.escape(line) + "\n"
                      for line in lines_of(shown))
    return re.fullmatch(pattern, "".join(line + "\n" for line in lines_of(printed))) is not None


class Checker:
    def __init__(self, terminal: Terminal, update: bool) -> None:
        self.terminal = terminal
        self.update = update
        self.checked = 0
        self.faults = 0

    def fail(self, page: Path, message: str, shown: str = "", printed: str = "") -> None:
        self.faults += 1
        print(f"{page}: {message}")
        for line in difflib.unified_diff(lines_of(shown), lines_of(printed), "shown", "printed",
                                         lineterm=""):
            print(line)

    def check_block(self, page: Path, block: re.Match[str]) -> str:
        """Gives the block as it should be."""
        if block[1]:
            return block[0]
        text, *parts = COMMAND.split(block[2])
        if text or not parts:
            self.fail(page, "a console block starts with a command")
        for command, shown in zip(parts[::2], parts[1::2]):
            self.checked += 1
            printed = self.terminal.run(command)
            if not matches(shown, printed):
                if self.update and "..." not in lines_of(shown):
                    shown = "".join(line + "\n" for line in lines_of(printed))
                else:
                    self.fail(page, f"$ {command}", shown, printed)
            text += f"$ {command}\n{shown}"
        return f"```console\n{text}```"

    def check_picture(self, page: Path, picture: Path, command: str) -> None:
        self.checked += 1
        drawn = self.terminal.folder / f"drawn{picture.suffix}"
        drawn.unlink(missing_ok=True)
        printed = self.terminal.run(f"{command} -o {drawn.name}")
        if not drawn.exists():
            self.fail(page, f"{command} draws nothing", "", printed)
        elif self.update:
            picture.write_bytes(drawn.read_bytes())
        elif not picture.exists() or picture.read_bytes() != drawn.read_bytes():
            self.fail(page, f"{picture.name} is not what {command} draws")

    def check_page(self, page: Path) -> None:
        text = page.read_text(encoding="utf-8")
        current = BLOCK.sub(lambda block: self.check_block(page, block), text)
        if self.update and current != text:
            page.write_text(current, encoding="utf-8")
        for name, command in PICTURE.findall(text):
            self.check_picture(page, page.parent / name, command)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shoal", type=Path, help="the program")
    parser.add_argument("--root", type=Path, default=Path(__file__).resolve().parents[2])
    parser.add_argument("--update", action="store_true",
                        help="rewrite stale pictures, and stale outputs that have no ...")
    arguments = parser.parse_args()
    root = arguments.root.resolve()
    with tempfile.TemporaryDirectory() as folder:
        checker = Checker(Terminal(root, arguments.shoal.resolve(), Path(folder)), arguments.update)
        for page in [root / "README.md", *sorted((root / "docs").rglob("*.md"))]:
            if "node_modules" not in page.parts:
                checker.check_page(page)
    print(f"{checker.checked} checked, {checker.faults} stale")
    return 1 if checker.faults or not checker.checked else 0


if __name__ == "__main__":
    sys.exit(main())
