"""Where the `meridiana` command and `python -m meridiana` begin."""

import gc
import os
import sys


def main() -> None:
    # A short run with small matrices: starting threads and hunting cycles cost more than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Charts go to files, and a notebook's backend may not be installed where this runs.
    os.environ.pop("MPLBACKEND", None)
    gc.set_threshold(200_000, 50, 100)
    from meridiana.cli.main import expanded, run

    status = run(expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:])
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    main()
