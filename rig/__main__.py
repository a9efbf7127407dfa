"""`python -m cylrig.rig` is `cylrig`, for where the scripts folder is not on the PATH."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
