"""The section of the benchmark on hangs and progress models."""

import json
import re

from measure import Setup, measure

SECONDS_LIMIT = 5


def answers(output: str) -> list[str]:
    return re.findall(r"^Terminates (\w+)", output, re.MULTILINE)


def liveness_rows(setup: Setup) -> bool:
    table = setup.suites / "liveness" / "expected.jsonl"
    print("\n## Dartagnan's liveness rows, those of each model in one call\n")
    if not table.exists():
        print("They are not part of Shoal; --suites names a folder with liveness/expected.jsonl.")
        return True
    rows = [json.loads(line) for line in table.read_text().splitlines()]
    jobs = ["--jobs", str(setup.jobs)] if setup.jobs else []
    print("| Model | Rows | Shoal | Cores | MB |\n|---|--:|--:|--:|--:|")
    well = True
    for model in dict.fromkeys(row["progress"] for row in rows):
        own = [row for row in rows if row["progress"] == model]
        files = [table.parent / row["file"] for row in own]
        run = measure([setup.shoal, "check", "--progress", model, *jobs, *files], setup.runs)
        print(f"| {model} | {len(own)} | {run.seconds * 1000:,.1f} ms | {run.cores:.1f} "
              f"| {run.megabytes:.0f} |")
        expected = ["Yes" if row["terminates"] else "No" for row in own]
        well = well and run.seconds < SECONDS_LIMIT and answers(run.output) == expected
    print(f"\n{'Each call is' if well else 'Not all are'} right and within {SECONDS_LIMIT} s.")
    return well


def large_dispatches(setup: Setup) -> bool:
    print("\n## Large dispatches under all six progress models\n")
    print("| Test | Shoal | MB | Answers |\n|---|--:|--:|---|")
    well = True
    for name in ("hangs/wait-for-previous", "hangs/chained-scan", "hangs/spin-dispatch",
                 "locks/cas-lock-1024", "locks/ticket-lock-1024", "locks/cas-sum-1024"):
        file = setup.suites / f"{name}.litmus"
        run = measure([setup.shoal, "check", "--progress", "all", file], setup.runs)
        found = answers(run.output)
        print(f"| {file.stem} | {run.seconds * 1000:,.1f} ms | {run.megabytes:.0f} "
              f"| {' '.join(found)} |")
        well = well and run.seconds < SECONDS_LIMIT and "Undecided" not in found
    print(f"\n{'Each is' if well else 'Not all are'} decided within {SECONDS_LIMIT} s.")
    return well


def progress(setup: Setup) -> bool:
    return all([liveness_rows(setup), large_dispatches(setup)])
