#!/usr/bin/env python3
"""Time Shoal beside herd7 and GenMC, where they are on PATH, and print the tables in Markdown.

Each time is the wall time of a whole process. The exit status is 1 if a target is missed or the
two sides disagree on the number of states.
"""

import argparse
import os
import re
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import devices
import dispatches
import dumps
import families
import kernels
import lint
import progress
import vulkan
import wgsl
from measure import Measurement, Setup, measure

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
MEMORY_LIMIT_MB = 500


@dataclass(frozen=True)
class Row:
    name: str
    shoal: Measurement
    peer: Measurement | None
    counts_agree: bool

    @property
    def ratio(self) -> float | None:
        return self.peer.seconds / self.shoal.seconds if self.peer else None


@dataclass(frozen=True)
class Section:
    title: str
    peer: str
    rows: Callable[[Setup], list[Row]]
    target: float
    summary: Callable[[list[float]], float]
    summary_name: str


def state_counts(log: str) -> dict[str, int]:
    """From the log of Shoal or of herd7."""
    found = re.findall(r"^Test (\S+) .*\nStates (\d+)$", log, re.MULTILINE)
    return {name: int(count) for name, count in found}


def run_shoal(setup: Setup, files: list[Path]) -> Measurement:
    jobs = ["--jobs", str(setup.jobs)] if setup.jobs else []
    return measure([setup.shoal, "check", *jobs, *files], setup.runs)


def against_herd(setup: Setup, name: str, files: list[Path]) -> Row:
    shoal = run_shoal(setup, files)
    counts = state_counts(shoal.output)
    if not shutil.which("herd7"):
        return Row(name, shoal, None, len(counts) == len(files))
    twins = [file.parent / "lisa" / file.name for file in files]
    with tempfile.TemporaryDirectory() as models:
        # Not spec/models itself, whose stdlib.cat would hide herd7's own.
        for model in ROOT.glob("spec/models/d3d11*.cat"):
            shutil.copy(model, models)
        shutil.copy(HERE / "sm5.bell", models)
        options = ["-I", models, "-bell", "sm5.bell", "-cat", "d3d11.cat"]
        herd = measure(["herd7", *options, *twins], setup.peer_runs)
    # herd7 has no undefined value, so it tells apart states that Shoal prints as one.
    theirs = state_counts(herd.output)
    logs = [log for log in shoal.output.split("\n\n") if "=?;" not in log]
    agree = state_counts("\n".join(logs)).items() <= theirs.items()
    return Row(name, shoal, herd, agree and len(counts) == len(theirs) == len(files))


def against_genmc(setup: Setup, name: str) -> Row:
    shoal = run_shoal(setup, [setup.suites / "growing" / f"{name}.litmus"])
    states = state_counts(shoal.output).get(name, 0)
    if not shutil.which("genmc"):
        return Row(name, shoal, None, states > 0)
    # These reductions assume that there are no unordered writes.
    options = ["-disable-ipr", "-disable-sr"] if name.startswith("writers") else []
    twin = setup.suites / "growing/c11" / f"{name}.c"
    genmc = measure(["genmc", "-rc11", "-disable-estimation", *options, twin], setup.peer_runs)
    # GenMC counts executions, and several may end in one state.
    found = re.search(r"complete executions explored: (\d+)", genmc.output)
    return Row(name, shoal, genmc, found is not None and 0 < states <= int(found[1]))


def small_tests(setup: Setup) -> list[Row]:
    suites = [setup.suites / "ordering", setup.suites / "random"]
    files = [file for suite in suites for file in sorted(suite.glob("*.litmus"))]
    return [against_herd(setup, f"{len(files)} tests in one call", files)]


def medium_tests(setup: Setup) -> list[Row]:
    names = ["sb-ring-12", "mp-chain-12", "tickets-5", "writers-4", "readers-4"]
    return [
        against_herd(setup, name, [setup.suites / "growing" / f"{name}.litmus"]) for name in names
    ]


def large_tests(setup: Setup) -> list[Row]:
    names = ["sb-ring-16", "mp-chain-16", "tickets-8", "writers-5", "readers-5"]
    return [against_genmc(setup, name) for name in names]


def locks(setup: Setup) -> list[Row]:
    rows = []
    for name in ("cas-lock-7", "ticket-lock-7", "cas-sum-7"):
        shoal = run_shoal(setup, [setup.suites / "locks" / f"{name}.litmus"])
        twin = setup.suites / "locks/c11" / f"{name}.c"
        command: list[str | Path] = ["genmc", "-rc11", "-disable-estimation", twin]
        genmc = measure(command, setup.peer_runs) if shutil.which("genmc") else None
        is_proved = " Always " in shoal.output and (genmc is None or "No errors" in genmc.output)
        rows.append(Row(name, shoal, genmc, is_proved))
    return rows


def cells(measurement: Measurement | None) -> str:
    if measurement is None:
        return "- | - | -"
    milliseconds = measurement.seconds * 1000
    return f"{milliseconds:,.1f} ms | {measurement.cores:.1f} | {measurement.megabytes:.0f}"


def report(section: Section, rows: list[Row]) -> bool:
    """Prints a section, and says whether all is well in it."""
    print(f"\n## {section.title}\n")
    print(f"| Test | Shoal | Cores | MB | {section.peer} | Cores | MB | Ratio |")
    print("|---|" + "--:|" * 7)
    for row in rows:
        ratio = f"{row.ratio:,.1f}" if row.ratio else "-"
        print(f"| {row.name} | {cells(row.shoal)} | {cells(row.peer)} | {ratio} |")
    print()

    faults = [f"{row.name}: the answers are wrong." for row in rows if not row.counts_agree]
    faults += [
        f"{row.name}: Shoal took over {MEMORY_LIMIT_MB} MB."
        for row in rows
        if row.shoal.megabytes > MEMORY_LIMIT_MB
    ]
    if ratios := [row.ratio for row in rows if row.ratio]:
        summary = section.summary(ratios)
        print(f"{section.summary_name}: {summary:,.1f}, against a target of {section.target}.")
        if summary < section.target:
            faults.append("The target is missed.")
    else:
        print(f"{section.peer} is not on PATH, so there is no ratio.")
    for fault in faults:
        print(fault)
    sys.stdout.flush()
    return not faults


def beside(section: Section) -> Callable[[Setup], bool]:
    return lambda setup: report(section, section.rows(setup))


SECTIONS: dict[str, Callable[[Setup], bool]] = {
    "small": beside(Section("Many small tests", "herd7", small_tests, 200, min, "Ratio")),
    "medium": beside(
        Section(
            "Medium tests", "herd7", medium_tests, 500, statistics.geometric_mean, "Geometric mean"
        )
    ),
    "large": beside(Section("Large tests", "GenMC", large_tests, 5, min, "Least ratio")),
    "locks": beside(Section("Locks of 7 threads", "GenMC", locks, 100, min, "Least ratio")),
    "programs": dispatches.programs,
    "algorithms": dispatches.algorithms,
    "patterns": dispatches.patterns,
    "scaling": dispatches.scaling,
    "vulkan": vulkan.suites,
    "progress": progress.progress,
    "wgsl": wgsl.wgsl,
    "lint": lint.lint,
    "devices": devices.devices,
    "dumps": dumps.dumps,
    "families": families.families,
    "kernels": kernels.kernels,
}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--shoal", type=Path, default=ROOT / "build/shoal")
    parser.add_argument("--suites", type=Path, default=ROOT / "tests/conformance", metavar="DIR")
    parser.add_argument("--jobs", type=positive, help="for Shoal; default every core")
    parser.add_argument("--runs", type=positive, default=9, help="of Shoal; the median counts")
    parser.add_argument("--peer-runs", type=positive, default=1, help="of each peer")
    given = parser.parse_args()
    if unknown := [name for name in given.sections if name not in SECTIONS]:
        parser.error(f"there is no section '{unknown[0]}'")
    if not given.shoal.is_file():
        parser.error(f"{given.shoal} is not there; scripts/shoal builds it")

    setup = Setup(given.shoal.resolve(), given.suites, given.jobs, given.runs, given.peer_runs)
    print(f"{len(os.sched_getaffinity(0))} cores are available. 'Cores' is CPU time / wall time.")
    chosen = [SECTIONS[name] for name in given.sections or SECTIONS]
    results = [section(setup) for section in chosen]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
