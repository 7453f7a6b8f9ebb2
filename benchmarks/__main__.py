"""Run the benchmarks and print their table: `python -m ridelab.benchmarks [NAME]... [--small]`.

Each measurement has a process of its own, so its peak memory is its own. Imports and compiling are not timed.
"""

import argparse
import json
import pkgutil
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from .workload import Unavailable, Workload


def workloads() -> dict[str, tuple[str, Workload]]:
    """Each workload by name, with the module that declares it."""
    modules = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]) if found.name[0] != "_"]
    return {
        workload.name: (module, workload)
        for module in modules
        for workload in getattr(import_module(f".{module}", __package__), "WORKLOADS", ())
    }


def measure_here(module: str, name: str, scale: float, of_baseline: bool) -> dict[str, Any]:
    workload = next(each for each in import_module(f".{module}", __package__).WORKLOADS if each.name == name)
    try:
        work = (workload.baseline.prepare if of_baseline else workload.prepare)(scale)
    except Unavailable as missing:
        return {"note": f"not run: {missing}"}
    began, cpu_began = time.perf_counter(), time.process_time()
    note = work()
    seconds, cpu = time.perf_counter() - began, time.process_time() - cpu_began
    return {"seconds": seconds, "cpu": cpu, "megabytes": _peak_megabytes(), "note": note}


def _peak_megabytes() -> float:
    # On Linux, getrusage would start from the peak of the parent process.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def measure(module: str, name: str, scale: float, of_baseline: bool) -> dict[str, Any]:
    order = json.dumps([module, name, scale, of_baseline])
    done = subprocess.run(
        [sys.executable, "-m", str(__package__), "--measure", order], stdout=subprocess.PIPE, text=True
    )
    if done.returncode:
        raise SystemExit(f"{name} failed at scale {scale:g}")
    found: dict[str, Any] = json.loads(done.stdout.splitlines()[-1])
    return found


def row(name: str, size: str, found: dict[str, Any], target: str = "") -> str:
    figures = f"{found['seconds']:.2f} | {found['megabytes']:,.0f}" if "seconds" in found else " | "
    return f"| {name} | {size} | {figures} | {target} | {found['note']} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="workloads, or the modules that declare them; default all")
    parser.add_argument("--small", action="store_true", help="only the smaller of each workload's sizes")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        print(json.dumps(measure_here(*json.loads(arguments.measure))))
        return
    known = workloads()
    if unknown := set(arguments.names) - known.keys() - {module for module, _ in known.values()}:
        parser.error(f"no workload {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    print("| workload | size | seconds | peak MB | target | result |\n|---|---|--:|--:|---|---|", flush=True)
    for name, (module, workload) in known.items():
        if arguments.names and not {name, module} & set(arguments.names):
            continue
        for scale in [min(workload.scales)] if arguments.small else workload.scales:
            found = measure(module, name, scale, False)
            print(row(name, workload.size(scale), found, workload.target if scale == 1 else ""), flush=True)
            print(f"{name}: {found.get('cpu', 0):.2f} s of processor time", file=sys.stderr)
        if workload.baseline:
            first = workload.scales[0]
            found = measure(module, name, first, True)
            print(row(f"↳ {workload.baseline.name}", workload.size(first), found), flush=True)


if __name__ == "__main__":
    main()
