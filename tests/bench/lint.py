"""The section of the benchmark on `shoal lint`: shipped shaders, and one with very many stores.

SHOAL_XENIA names the folder with xenia's d3d12_5_1/*_cs.h.
"""

import json
import os
import tempfile
from pathlib import Path

from measure import Setup, measure

SECONDS_FOR_XENIA = 30
SIZES = (10_000, 100_000)


def storing(count: int) -> str:
    stores = "".join(f"store_raw u0.x, l({4 * i}), r0.x\n" for i in range(count))
    return f"cs_5_0\ndcl_uav_raw u0\ndcl_temps 1\ndcl_thread_group 1, 1, 1\n{stores}ret\n"


def many_stores(setup: Setup) -> bool:
    seconds = []
    for count in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            listing = Path(folder) / "stores.asm"
            listing.write_text(storing(count))
            run = measure([setup.shoal, "lint", listing], 3)
        print(f"| {count:,} stores | {run.seconds:.2f} s | {run.output.split(': ')[-1].strip()} |")
        seconds.append(run.seconds if "no faults (" in run.output else float("inf"))
    return seconds[1] < 2 * seconds[0] * SIZES[1] / SIZES[0]


def xenia(setup: Setup, folder: Path) -> bool:
    files = sorted(folder.glob("*_cs.h"))
    run = measure([setup.shoal, "lint", "--json", *files], 1)
    records = [json.loads(line) for line in run.output.splitlines() if line.startswith("{")]
    answered = [each for each in records if "findings" in each and "undecided" not in each]
    quiet = [each for each in answered if all(f["severity"] == "note" for f in each["findings"])]
    print(f"| {len(files)} of xenia's shaders | {run.seconds:.2f} s "
          f"| {len(answered)} answered, {len(quiet)} with no warning |")
    return (0 < len(answered) == len(files) and 10 * len(quiet) >= 9 * len(files)
            and run.seconds < SECONDS_FOR_XENIA)


def lint(setup: Setup) -> bool:
    print("\n## Lint\n\n| Shaders | Time | Result |\n|---|--:|---|")
    well = many_stores(setup)
    if folder := os.environ.get("SHOAL_XENIA"):
        well = xenia(setup, Path(folder)) and well
    print(f"\nThe answers and times are {'as' if well else 'not as'} they should be.")
    return well
