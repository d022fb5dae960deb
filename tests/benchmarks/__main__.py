"""``make bench [ONLY=NAME]``: print the rows that ``rows()`` yields in each ``bench_NAME.py``."""

import os
import platform
import sys
from importlib import import_module
from pathlib import Path


def main(wanted):
    names = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(wanted) - set(names):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}; there are: {', '.join(names)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    missed = 0
    for name in wanted or names:
        print(f"\n{name}")
        for row in import_module(f"{__package__}.bench_{name}").rows():
            print(f"  {row}", flush=True)
            missed += not row.met
    return f"{missed} target(s) missed" if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
