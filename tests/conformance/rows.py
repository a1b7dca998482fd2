#!/usr/bin/env python3
"""Runs the program on the rows of a suite's expected.jsonl. README.md describes the rows.

usage: rows.py SHOAL SUITE... [-- OPTIONS FOR CHECK]
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, Optional, Union

Row = dict[str, Any]
State = frozenset[tuple[str, Union[int, str]]]
Ending = subprocess.CompletedProcess[str]


def state(line: str) -> State:
    pairs = re.findall(r"([^\s=;]+)=([^;]+);", line)
    return frozenset((name, text if text == "?" else int(text, 0) % 2**32) for name, text in pairs)


def show(states: set[State]) -> list[str]:
    return sorted(" ".join(sorted(f"{name}={value};" for name, value in s)) for s in states)[:3]


def fault(shoal: str, suite: Path, row: Row, options: list[str]) -> Optional[str]:
    if "command" in row:
        arguments, judge = row["command"], command_fault
    elif "lint" in row:
        arguments, judge = ["lint", "--json", row["lint"]], lint_fault
    else:
        named = [f"--{key}={row[key]}" for key in ("model", "progress") if key in row]
        arguments, judge = ["check", *named, *options, name(row)], check_fault
    command = [shoal, *arguments, *row.get("options", [])]
    return judge(row, subprocess.run(command, cwd=suite, capture_output=True, text=True))


def name(row: Row) -> str:
    named = row.get("lint") or row.get("file") or " ".join(row.get("command", []))
    return named or f"{row['test']}.litmus"


def prints(done: Ending, pattern: str) -> bool:
    return re.search(pattern, done.stdout, re.M) is not None


def command_fault(row: Row, done: Ending) -> Optional[str]:
    output = done.stdout + done.stderr
    if done.returncode not in row["exit"]:
        return f"exit {done.returncode}, expected one of {row['exit']}"
    if "prints" in row and not re.search(row["prints"], output, re.M):
        return f"expected {row['prints']!r}"
    if "omits" in row and re.search(row["omits"], output, re.M):
        return f"did not expect {row['omits']!r}"
    return None


def lint_fault(row: Row, done: Ending) -> Optional[str]:
    if done.returncode not in (0, 1):
        return f"exit {done.returncode}: {done.stderr.strip()[:120]}"
    record = json.loads(done.stdout)
    found = [f for f in record["findings"] if f["severity"] != "note"]
    seen = sorted((f["severity"], f["rule"], [site["line"] for site in f["sites"]]) for f in found)
    rules = {rule for _, rule, lines in seen if set(row.get("lines", [])) <= set(lines)}
    if "finds" in row and row["finds"] not in rules:
        return f"expected {row['finds']} {row.get('lines', '')}, found {seen[:3]}"
    if row.get("clean") and found or row.get("no-error") and done.returncode:
        return f"false alarm: {seen[:3]}"
    if row.get("speaks") and not found and not record["limits"]:
        return "a plain `no faults`"
    return None


def check_fault(row: Row, done: Ending) -> Optional[str]:
    if "refused" in row:
        pointed = f"{Path(name(row)).name}:{row['refused']}:" in done.stderr
        return None if done.returncode == 2 and pointed else "expected an error at its line"
    if "terminates" in row:
        answer = "Yes" if row["terminates"] else "No"
        return None if prints(done, rf"^Terminates {answer}\b") else f"expected {answer}"
    if done.returncode not in (0, 1) and not (row.get("bounded") and prints(done, "^Loop ")):
        return f"exit {done.returncode}: {done.stderr.strip()[:120]}"
    if not re.search(r"^Test ", done.stdout, re.M):
        return "no Test line"
    flags = set(re.findall(r"^Flag (\S+)", done.stdout, re.M))
    if "states" in row:
        found = re.search(r"^States (\d+)\n", done.stdout, re.M)
        if not found:
            return "no States line"
        got = {state(line) for line in done.stdout[found.end():].splitlines()[: int(found[1])]}
        want = {state(line) for line in row["states"]}
        if got != want:
            return f"missing {show(want - got)}, extra {show(got - want)}"
    if "count" in row and not re.search(rf"^States {row['count']}$", done.stdout, re.M):
        return f"expected {row['count']} states"
    if "flags" in row and flags - {"hang"} != set(row["flags"]):
        return f"flags {sorted(flags)}, expected {row['flags']}"
    if "flag" in row and row["flag"] not in flags:
        return f"expected the flag {row['flag']}"
    if row.get("no-flag") in flags:
        return f"did not expect the flag {row['no-flag']}"
    if "race" in row and any("race" in flag for flag in flags) != row["race"]:
        return f"flags {sorted(flags)}, expected {'a' if row['race'] else 'no'} race"
    if "observation" in row and not prints(done, rf"^Observation .* {row['observation']}\b"):
        return f"expected the observation {row['observation']}"
    if "verdict" in row and not re.search(rf"^(Loop )?{row['verdict']}$", done.stdout, re.M):
        return f"expected the verdict {row['verdict']}"
    return None


def main() -> None:
    arguments = sys.argv[1:] + ["--"] * ("--" not in sys.argv)
    split = arguments.index("--")
    if split < 2:
        sys.exit(__doc__)
    shoal, *suites = arguments[:split]
    shoal = str(Path(shoal).resolve())
    passed = failed = 0
    for suite in map(Path, suites):
        for row in map(json.loads, (suite / "expected.jsonl").read_text().splitlines()):
            why = fault(shoal, suite, row, arguments[split + 1:])
            if why:
                print(f"{suite.name}: {json.dumps(row)}: {why}")
            passed, failed = passed + (not why), failed + bool(why)
    print(f"{passed} passed, {failed} failed")
    sys.exit(1 if failed or not passed else 0)


if __name__ == "__main__":
    main()
