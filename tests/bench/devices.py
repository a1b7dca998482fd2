"""The section of the benchmark on `shoal run`."""

import json
import re
import subprocess

from measure import Setup, measure

SECONDS = 2
OVER_SCALAR = 4


def rate(setup: Setup, options: list[str]) -> float:
    """Instances of store buffering a second."""
    test = setup.suites / "ordering/SB+glc.litmus"
    run = measure([setup.shoal, "run", "--json", "--seconds", str(SECONDS), *options, test], 1)
    record = json.loads(run.output)
    instances: int = record["meeting"] + record["failing"]
    print(f"| {' '.join(options)} | {record['device']} | {instances / run.seconds / 1e6:.2f} "
          f"| {run.cores:.1f} | {record['meeting'] / instances:.2%} |")
    return instances / run.seconds


def devices(setup: Setup) -> bool:
    print("\n## Store buffering on each device\n")
    print("| Options | Device | Million instances a second | Cores | Weak |\n|---|---|--:|--:|--:|")
    sim = rate(setup, ["--device", "sim"])
    scalar = rate(setup, ["--device", "sim", "--scalar"])
    rate(setup, ["--device", "cpu"])
    listing = subprocess.run([setup.shoal, "run", "--list"], capture_output=True, text=True).stdout
    has_lavapipe = re.search(r"^vulkan .*llvmpipe", listing, re.MULTILINE)
    peer = rate(setup, ["--device", "vulkan", "--adapter", "llvmpipe"]) if has_lavapipe else None
    print(f"\nsim is {sim / scalar:.1f} times its scalar path, against a target of {OVER_SCALAR}.")
    print(f"It is {sim / peer:.1f} times lavapipe." if peer else "There is no lavapipe.")
    return sim >= OVER_SCALAR * scalar and sim >= (peer or 0)
