"""Runs cmocka programs and pytest files side by side, one a core, and counts their tests."""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

# Seconds; they only turn a hang into a failure.
PATIENCE = 900
LONG_PATIENCE = 7200


def count_tests(path, output):
    if not path.endswith(".py"):
        words = {"OK": "passed", "SKIPPED": "skipped"}
        ends = re.findall(r"^\[ +(OK|SKIPPED) +\] (\w+)$", output, re.M)
        counts = Counter(words[end] for end, _ in set(ends))
        counts["failed"] = max(0, output.count("[ RUN      ]") - sum(counts.values()))
        return counts
    counts = Counter()
    # Warnings that Python prints as it exits come after the summary.
    summaries = re.findall(r"^\d+ \w+.* in [\d.]+s.*$", output, re.M)
    for number, word in re.findall(r"(\d+) (passed|failed|error|skipped)", "".join(summaries[-1:])):
        counts["failed" if word == "error" else word] += int(number)
    return counts


def run(path):
    # Runs of pytest that share its usual folder race to delete each other's leavings.
    folder = tempfile.mkdtemp(prefix="quench-test-")
    command = [os.path.abspath(path)]
    if path.endswith(".py"):
        command = [sys.executable, "-m", "pytest", "-q", "-rs", "-p", "no:cacheprovider",
                   f"--basetemp={folder}", path]
    patience = LONG_PATIENCE if "tests/long/" in path else PATIENCE
    began = time.monotonic()
    done = subprocess.run(["timeout", "--foreground", str(patience), *command],
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, encoding="utf-8", errors="replace")
    counts = count_tests(path, done.stdout)
    # A crash, a leak found at exit, or a file without tests is a failure too.
    is_skipped_whole = path.endswith(".py") and done.returncode == 5
    if (done.returncode != 0 and not is_skipped_whole) or not sum(counts.values()):
        counts["failed"] = max(counts["failed"], 1)
    if not counts["failed"] or not os.listdir(folder):
        shutil.rmtree(folder, ignore_errors=True)
    return path, counts, done.stdout, time.monotonic() - began


def longest_first(paths, seconds):
    """So that no core idles at the end. Tests that have not been timed come first, in the order
    in which such tests tend to be long: the statistical ones, then Python files by their size."""
    def expected(path):
        size = os.path.getsize(path) if path.endswith(".py") and os.path.exists(path) else 0
        return seconds.get(path, float("inf")), "statistics" in path, size
    return sorted(paths, key=expected, reverse=True)


def main(paths):
    record = Path(os.environ.get("TEST_SECONDS", os.devnull))
    try:
        timings = json.loads(record.read_text())
    except (OSError, ValueError):
        timings = {}
    paths = longest_first(paths, timings)
    total = Counter()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for future in as_completed([pool.submit(run, path) for path in paths]):
            path, counts, output, seconds = future.result()
            total += counts
            timings[path] = round(seconds, 1)
            if counts["failed"] or counts["skipped"]:
                print(output)
            verdict = "FAILED" if counts["failed"] else "ok"
            print(f"{verdict:6} {sum(counts.values()):4} tests {seconds:6.1f} s  {path}",
                  flush=True)
    record.write_text(json.dumps(timings, indent=0))
    if total["skipped"]:
        print(f"{total['skipped']} skipped")
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 1 if total["failed"] or not total["passed"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
