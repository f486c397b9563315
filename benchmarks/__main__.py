"""Run the benchmark: ``python -m benchmarks [SUITE ...]``. Each replaces its old results."""

import argparse
import datetime
import json
import os
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil
from tqdm import tqdm

from scmip_lib.files.disk import write_atomically

from .plan import SUITES, Job

RESULTS = Path(__file__).with_name("results.json")
PACKAGES = ("numpy", "scipy", "numba", "cvxpy", "highspy", "pyscipopt", "piqp")


def machine() -> dict[str, Any]:
    """Describe the hardware and the software."""
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.split(": ")[1] for line in lines if line.startswith("model name")]
    return {
        "date": datetime.date.today().isoformat(),
        "processor": models[0] if models else platform.processor(),
        "cores": os.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
    }


def run(job: Job) -> list[dict[str, Any]]:
    """Return the rows of one job, measured in a process of its own with one thread."""
    output = subprocess.check_output(
        [sys.executable, "-m", "benchmarks.measure", json.dumps(job)],
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        cwd=RESULTS.parents[1],
        text=True,
    )
    return json.loads(output.splitlines()[-1], parse_float=lambda text: float(f"{float(text):.9g}"))


def store(suite: str, rows: list[dict[str, Any]]) -> None:
    """Replace one suite in the results, which have one run a line."""
    results = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    results[suite] = {"machine": machine(), "runs": rows}
    text = json.dumps(results, sort_keys=False).replace('{"case"', '\n{"case"')
    write_atomically(RESULTS, text.replace(" \n", "\n") + "\n")


def main() -> None:
    """Run the suites that were named, or all of them."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}")
    names = parser.parse_args().suites or list(SUITES)
    for name in set(names) - set(SUITES):
        parser.error(f"there is no suite {name!r}; choose from {', '.join(SUITES)}")
    for name in names:
        rows = []
        for job in (bar := tqdm(list(SUITES[name]()), desc=name)):
            bar.set_postfix_str(f"{job['case']}: {job['label']}")
            for row in run(job):
                rows.append(row)
                outcome = "hit its limit" if row.get("hit_limit") else row.get("status", "")
                bar.write(f"{row['case']:15} {row['label']:18} {row['seconds']:8.3f} s  {outcome}")
        store(name, rows)


if __name__ == "__main__":
    main()
