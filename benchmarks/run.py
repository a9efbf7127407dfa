"""Run the benchmarks, each in a process of its own: all of them, or those that are named.

They need the extra `bench`, the git history, 40 GB of free disk, and about three hours.
"""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
NAMES = sorted(path.stem for path in HERE.glob("*.py") if "__main__" in path.read_text("utf-8"))
NAMES = [name for name in NAMES if name not in ("run", "same_results")]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"no benchmark is named {', '.join(unknown)}; there are {', '.join(NAMES)}")
    failures = 0
    for name in sys.argv[1:] or NAMES:
        print(f"== {name}", flush=True)
        failures += bool(subprocess.call([sys.executable, HERE / f"{name}.py"]))
    sys.exit(failures)
