"""The sections of the benchmark on whole shaders, for which there is no peer."""

import re
import tempfile
from pathlib import Path

from measure import Setup, measure

SECONDS_LIMIT = 5
MEMORY_LIMIT_MB = 1024
GROUP_SIZE = 256
LINEAR_WITHIN = 2


def each_within(setup: Setup, title: str, files: list[Path], seconds: float) -> bool:
    print(f"\n## {title}\n\n| Test | Shoal | MB |\n|---|--:|--:|")
    well = True
    for file in sorted(files):
        run = measure([setup.shoal, "check", file], setup.runs)
        print(f"| {file.stem} | {run.seconds * 1000:,.1f} ms | {run.megabytes:.0f} |")
        well = well and run.seconds < seconds and run.megabytes < MEMORY_LIMIT_MB
    print(f"\n{'Each is' if well else 'Not all are'} within {seconds} s and 1 GB.")
    return well


def programs(setup: Setup) -> bool:
    files = list((setup.suites / "programs").glob("*.litmus"))
    return each_within(setup, "Whole shaders", files, SECONDS_LIMIT)


def algorithms(setup: Setup) -> bool:
    """All but union-find, which gets no verdict."""
    files = [*setup.suites.glob("algorithms/*.litmus"), *setup.suites.glob("locks/*-1024.litmus")]
    files = [file for file in files if file.stem != "union-find"]
    return each_within(setup, "Atomic algorithms", files, 2 * SECONDS_LIMIT)


def times(test: str, factor: int) -> str:
    """A test of 1,024 invocations that adds up their IDs or appends 768 of them, made larger."""
    count = 1024 * factor
    test = re.sub(r"dispatch (\d+)", lambda found: f"dispatch {int(found[1]) * factor}", test)
    return test.replace("524800", str(count * (count + 1) // 2)).replace("768", str(768 * factor))


def patterns(setup: Setup) -> bool:
    print("\n## Tickets, retries and locks by size\n")
    print("| Test | 1,024 invocations | 10,240 | Ratio |\n|---|--:|--:|--:|")
    well = True
    locks = [f"locks/{name}-1024" for name in ("cas-sum", "cas-lock", "ticket-lock")]
    for name in ["algorithms/cull-append", *locks]:
        test = (setup.suites / f"{name}.litmus").read_text()
        with tempfile.TemporaryDirectory() as folder:
            runs = []
            for factor in (1, 10):
                file = Path(folder) / f"{factor}.litmus"
                file.write_text(times(test, factor))
                runs.append(measure([setup.shoal, "check", file], setup.runs))
        ratio = runs[1].seconds / runs[0].seconds
        cells = " | ".join(f"{run.seconds * 1000:,.1f} ms" for run in runs)
        print(f"| {Path(name).name} | {cells} | {ratio:.1f} |")
        well = well and ratio <= 10 * LINEAR_WITHIN and all(" Always " in r.output for r in runs)
    print(f"\nThe verdicts and the growth are {'as' if well else 'not as'} they should be.")
    return well


def resized(test: str, groups: int) -> str:
    """The histogram or the tree sum, with another number of groups."""
    text = test.replace("dispatch 4,", "dispatch 1,").replace("dispatch 1,", f"dispatch {groups},")
    return text.replace("[16 x 64]", f"[16 x {16 * groups}]")


def scaling(setup: Setup) -> bool:
    sizes = [1024, 10240, 102400]
    print("\n## Race-free shaders by size\n")
    print("| Test | " + " | ".join(f"{size:,} invocations" for size in sizes) + " |")
    print("|---|" + "--:|" * len(sizes))
    well = True
    for name in ("histogram", "reduction"):
        test = (setup.suites / "programs" / f"{name}.litmus").read_text()
        with tempfile.TemporaryDirectory() as folder:
            runs = []
            for size in sizes:
                file = Path(folder) / f"{size}.litmus"
                file.write_text(resized(test, size // GROUP_SIZE))
                runs.append(measure([setup.shoal, "check", file], setup.runs))
        print(f"| {name} | " + " | ".join(f"{run.seconds * 1000:,.1f} ms" for run in runs) + " |")
        each = [run.seconds / size for run, size in zip(runs, sizes)]
        well = well and all(later < LINEAR_WITHIN * first for first, later in zip(each, each[1:]))
        well = well and all(" Always " in run.output for run in runs)
    print(f"\nThe verdicts and the growth are {'as' if well else 'not as'} they should be.")
    return well
