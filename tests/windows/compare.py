#!/usr/bin/env python3
"""Runs the build for Windows under Wine, and compares it with that for Linux. Neither has Z3.

usage: compare.py SHOAL WINDOWS_BUILD DXC_FOLDER
DXC_FOLDER is where scripts/dxc has put dxc.exe and its Wine prefix.
"""

import difflib
import os
import pty
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SUITES = ROOT / "tests/conformance"
SLOW = ["check", "--jobs", "1", *["tests/conformance/growing"] * 100]


class Builds:
    def __init__(self, linux: Path, windows: Path, dxc: Path) -> None:
        self.linux = [str(linux)]
        self.windows = ["wine", str(windows)]
        self.dxc = dxc
        self.environment = dict(
            os.environ, SHOAL_Z3_LIBRARY="none", WINEPREFIX=str(dxc / "wine"), WINEDEBUG="-all",
            WINEDLLOVERRIDES="mscoree,mshtml=", LC_ALL="C.UTF-8", SHOAL_DXC_FOLDER=str(dxc))

    def run(self, command: list[str], folder: Path) -> str:
        # Files, since Wine's server would keep a pipe open.
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            status = subprocess.run(command, cwd=folder, env=self.environment, stdout=output,
                                    stderr=errors, stdin=subprocess.DEVNULL, timeout=600).returncode
            output.seek(0)
            errors.seek(0)
            said = re.sub(r"(?m)^.*(wine32|multiarch).*\n", "", errors.read().decode())
            return f"{output.read().decode()}\n{said}\nexit {status}\n"

    def agree(self, arguments: list[str], folder: Path, expected: str) -> bool:
        ours = ["--dxc", str(ROOT / "scripts/dxc")]
        theirs = ["--dxc", str(self.dxc / "dxc.exe")]
        linux = self.run(self.linux + arguments + ours, folder)
        windows = self.run(self.windows + arguments + theirs, folder)
        lines = list(difflib.unified_diff(linux.splitlines(True), windows.splitlines(True), n=0))
        sys.stdout.writelines(lines[:20])
        return report(" ".join(arguments), not lines and expected in windows)

    def on_terminal(self, arguments: list[str]) -> tuple[bytes, bool]:
        """Presses Ctrl-C once progress shows. Gives what was shown, and whether it then ended."""
        child, terminal = pty.fork()
        if child == 0:
            os.chdir(ROOT)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            os.execvpe("wine", self.windows + arguments, self.environment)
        shown, pressed, start = b"", False, time.monotonic()
        while time.monotonic() - start < 45:
            if os.waitpid(child, os.WNOHANG)[0] != 0:
                return shown, pressed
            try:
                if select.select([terminal], [], [], 0.1)[0]:
                    # Wine's console hides the cursor around each letter.
                    shown = re.sub(rb"\x1b\[\?25[hl]", b"", shown + os.read(terminal, 4096))
            except OSError:
                time.sleep(0.1)
            if b"done" in shown and not pressed:
                pressed = os.write(terminal, b"\x03") == 1
        os.kill(child, signal.SIGKILL)
        return shown, False


def report(name: str, is_well: bool) -> bool:
    print(f"{'ok    ' if is_well else 'FAILED'} {name}", flush=True)
    return is_well


def main() -> int:
    linux, build, dxc = (Path(argument).resolve() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        with zipfile.ZipFile(next(build.glob("*.zip"))) as archive:
            archive.extractall(scratch)
        program = next(scratch.glob("*/shoal.exe"))
        builds = Builds(linux, program, dxc)
        odd = "my shaders/größe 剔除 🐟"
        (scratch / odd).mkdir(parents=True)
        shutil.copy(ROOT / "docs/examples/cull.hlsl", scratch / odd / "é cull.hlsl")
        shutil.copy(ROOT / "litmus/catalogue/MP+glc.litmus", scratch / odd / "ü.litmus")
        results = [
            report("the zip has the runner", (program.parent / "shoal-d3d11.exe").is_file()),
            *(builds.agree(["check", suite], SUITES, "Observation")
              for suite in ("instructions", "ordering", "random", "programs")),
            builds.agree(["check", "--engine", "smt", f"{odd}/ü.litmus"], scratch, "needs Z3"),
            builds.agree(["lint", "--profile", "cs_6_6", "tile-lights.hlsl", "pick-nearest.hlsl",
                          "exposure-histogram.hlsl"], SUITES / "hlsl", "Z3"),
            builds.agree(["check", "pick-nearest.litmus"], SUITES / "hlsl", "Observation"),
            builds.agree(["lint", "my shaders"], scratch, "é cull.hlsl:12:17: error"),
            builds.agree(["lint", "-D", 'X="a b\\"', "no such é.hlsl"], scratch, "exit 2"),
            builds.agree(["run", "--instances", "1000", str(scratch / odd)], ROOT, "Histogram"),
            builds.agree(["lint", str(scratch / odd / "é cull.hlsl")], ROOT, "hlsl:12:17: error"),
        ]
        builds.run(builds.windows + ["repair", f"{odd}/ü.litmus", "-o", f"{odd}/ö.litmus"], scratch)
        written = scratch / odd / "ö.litmus"
        results.append(report("-o", written.is_file() and b"sync_uglobal" in written.read_bytes()))
        junit = scratch / "interrupted.xml"
        shown, ended = builds.on_terminal([*SLOW, "--junit", str(junit)])
        results.append(report("progress on a console", b"done" in shown))
        results.append(report("Ctrl-C", ended and junit.is_file()))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
