"""Print every benchmark, or those named, as a Markdown table. The exit status is 1 if a target is missed."""

import importlib
import pkgutil
import sys
from pathlib import Path


def main(asked: list[str]) -> int:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    known = [module.name.removeprefix("bench_") for module in modules if module.name.startswith("bench_")]
    if not set(asked) <= set(known):
        print(f"Choose from: {', '.join(known)}", file=sys.stderr)
        return 2
    print("| Job | xlsolv | Peer | Result | Target | Met |\n|---|---|---|---|---|---|")
    missed = False
    for name in asked or known:
        for row in importlib.import_module(f"benchmarks.bench_{name}").run():
            met = "" if row.met is None else "yes" if row.met else "**no**"
            print(f"| {row.job} | {row.ours} | {row.peer} | {row.result} | {row.target} | {met} |", flush=True)
            missed |= row.met is not None and not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
