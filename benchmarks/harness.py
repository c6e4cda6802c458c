"""What the benchmarks share."""

import os
from pathlib import Path

PUBLIC_DATA = Path(os.environ.get("GISHEALTH_DATA", Path(__file__).parents[2] / "shared" / "data"))
ABSENT = "the public reference data is absent: point GISHEALTH_DATA at it"


def public_data() -> Path:
    """The folder of public reference data. Where there is none, the benchmark says so and ends."""
    if not PUBLIC_DATA.is_dir():
        print(f"Skipped: {ABSENT}")
        raise SystemExit
    return PUBLIC_DATA
