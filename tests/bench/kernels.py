"""The section of the benchmark on real kernels, which are no part of Shoal."""

import json
import statistics

from measure import Setup, measure

SECONDS_LIMIT = 5
SHARE_IN_TIME = 0.9


def kernels(setup: Setup) -> bool:
    print("\n## lint on real kernels, each in a call of its own\n")
    folders = sorted({file.parent for file in (setup.suites / "kernels").rglob("*.dxil")})
    if not folders:
        print("--suites names a folder with DXIL containers in kernels/PROJECT/.")
        return True
    print(f"| Project | Kernels | Within {SECONDS_LIMIT} s | Median | Slowest | With errors |")
    print("|---|--:|--:|--:|--:|--:|")
    total = in_time = 0
    for folder in folders:
        runs = [measure([setup.shoal, "lint", "--json", file], 1)
                for file in sorted(folder.glob("*.dxil"))]
        times = [run.seconds for run in runs]
        records = [json.loads(run.output.splitlines()[-1]) for run in runs]
        quick = sum(seconds <= SECONDS_LIMIT for seconds in times)
        faulty = sum(any(finding["severity"] == "error" for finding in record["findings"])
                     for record in records)
        print(f"| {folder.name} | {len(runs)} | {quick} | {statistics.median(times):.2f} s "
              f"| {max(times):.1f} s | {faulty} |", flush=True)
        total, in_time = total + len(runs), in_time + quick
    print(f"\n{in_time} of {total} are in time, against a target of {SHARE_IN_TIME:.0%}.")
    return in_time >= SHARE_IN_TIME * total
