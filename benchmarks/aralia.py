"""The Aralia fault trees: are the answers right, and how long do they take beside SCRAM?

Both programs are run as commands, for the probability, the cut sets and the importance. SCRAM writes
every cut set out, and gishealth counts them and lists the likeliest, so the two do not do equal work.
The script fails if an answer is wrong or missing.
"""

import argparse
import csv
import json
import math
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.harness import public_data

SLOW = {
    "cea9601",
    "das9701",
    "edf9203",
    "edf9204",
    "edfpa14b",
    "edfpa14o",
    "edfpa14p",
    "edfpa14q",
    "edfpa14r",
}
SLOW |= {"edfpa15q", "edfpa15r"}
MEMORY_LIMIT_MB = 4000


@dataclass(frozen=True)
class Published:
    path: Path
    cut_sets: int
    probability: float

    def matches(self, cut_sets: int, probability: float) -> bool:
        """The probabilities are published to six digits."""
        return cut_sets == self.cut_sets and math.isclose(probability, self.probability, rel_tol=1e-5)


def published_trees(folder: Path) -> list[Published]:
    with (folder / "expected.csv").open(encoding="utf-8") as table:
        return [
            Published(folder / f"{row['tree']}.xml", int(row["cut_sets"]), float(row["probability"]))
            for row in csv.DictReader(table)
            if row["cut_sets"]
        ]


def run_gishealth(tree: Published, limit: float) -> tuple[float, str]:
    """The seconds taken, and the verdict on the answer."""
    command = [
        sys.executable,
        "-m",
        "gishealth",
        "reliability",
        "fault-tree",
        str(tree.path),
        "--format",
        "json",
    ]
    command += ["--time-limit", str(limit), "--memory-limit", str(MEMORY_LIMIT_MB)]
    start = time.perf_counter()
    run = subprocess.run(command, capture_output=True, check=False)
    seconds = time.perf_counter() - start
    if run.returncode:
        return seconds, "no answer"
    answer = json.loads(run.stdout)
    return seconds, "matches" if tree.matches(answer["cut_set_count"], answer["probability"]) else "WRONG"


def run_scram(tree: Published, limit: float) -> float | str:
    """The seconds taken, or what stopped it. By default it would drop the cut sets of over 20 events."""
    command = ["scram", "--bdd", "--probability", "1", "--importance", "1", "--limit-order", "1000"]
    start = time.perf_counter()
    with psutil.Popen([*command, "-o", os.devnull, str(tree.path)], stderr=subprocess.DEVNULL) as scram:
        try:
            while scram.poll() is None:
                if time.perf_counter() - start > limit:
                    return "time"
                if scram.memory_info().rss > MEMORY_LIMIT_MB * 1e6:
                    return "memory"
                time.sleep(0.002)
        finally:
            if scram.poll() is None:
                scram.kill()
    return "error" if scram.returncode else time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", nargs="*", help="only these trees")
    parser.add_argument("--quick", action="store_true", help="leave out the slow trees")
    parser.add_argument("--no-scram", action="store_true", help="run gishealth alone")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each tree and program")
    options = parser.parse_args()
    trees = published_trees(public_data() / "aralia")
    if unknown := set(options.trees) - {tree.path.stem for tree in trees}:
        parser.error(f"no published answer for: {', '.join(sorted(unknown))}")
    trees = [tree for tree in trees if not options.trees or tree.path.stem in options.trees]
    trees = [tree for tree in trees if not (options.quick and tree.path.stem in SLOW)]
    with_scram = not options.no_scram and shutil.which("scram") is not None

    print(f"{'tree':10}{'cut sets':>16}  {'answer':10}{'gishealth s':>12}{'scram s':>10}{'scram / ours':>14}")
    matched = finished = 0
    for tree in trees:
        ours, verdict = run_gishealth(tree, options.limit)
        theirs = run_scram(tree, options.limit) if with_scram else "not run"
        beside = f"{theirs:>10}" if isinstance(theirs, str) else f"{theirs:10.2f}{theirs / ours:14.2f}"
        print(f"{tree.path.stem:10}{tree.cut_sets:16,}  {verdict:10}{ours:12.2f}{beside}", flush=True)
        matched += verdict == "matches"
        finished += not isinstance(theirs, str)
    print(f"\n{matched} of {len(trees)} match within {options.limit:g} s and {MEMORY_LIMIT_MB} MB.")
    if with_scram:
        print(f"SCRAM finishes {finished} within those limits.")
    raise SystemExit(matched < len(trees))


if __name__ == "__main__":
    main()
