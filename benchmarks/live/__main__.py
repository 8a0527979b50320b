"""The live service beside a baseline: python -m benchmarks.live [--store KIND] [--repeats N] [MEASURE...]

Each row is the median, and the least and greatest. The exit status is 1 if a target is missed.
"""

import argparse
import itertools
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from statistics import median

import uvloop

from app.intake.room import raise_file_limit
from app.settings import Settings
from benchmarks.live import measures
from benchmarks.live.faults import FAULTS
from benchmarks.live.measures import Bench, Row
from tests.support.postgresql import running_postgresql

MEASURES = measures.MEASURES | FAULTS


@contextmanager
def stores(kind: str) -> Iterator[Callable[[], Settings]]:
    numbers = itertools.count()
    # Both kinds of store are kept on the same disk, so that their figures can be compared.
    database = running_postgresql(under=tempfile.gettempdir()) if kind == "postgresql" else nullcontext()
    with tempfile.TemporaryDirectory(prefix="clockfall-bench-") as folder, database as server:

        def new_store() -> Settings:
            name = f"bench_{next(numbers)}"
            if server:
                server.psql(f"CREATE DATABASE {name};")
            return Settings.model_construct(
                data_dir=Path(folder, name), database_url=server and server.get_uri(name)
            )

        yield new_store


def line_of(row: Row) -> str:
    figures, said = row.figures, f"{median(row.ours):,.5g} {row.unit}"
    if row.theirs:
        said += (
            f" / {median(row.theirs):,.5g} = {median(figures):.2f} ({min(figures):.2f} to {max(figures):.2f})"
        )
    return f"  {row.name:<60}{said}{'' if row.met else '  MISSED'}{f'; {row.remark}' if row.remark else ''}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measures", nargs="*", help=", ".join(MEASURES))
    parser.add_argument("--store", choices=("postgresql", "sqlite"))
    parser.add_argument("--repeats", type=int, default=5)
    asked, missed = parser.parse_args(), False
    raise_file_limit()
    for kind in [asked.store] if asked.store else ("postgresql", "sqlite"):
        print(kind, flush=True)
        with stores(kind) as new_store:
            for name in asked.measures or MEASURES:
                for row in uvloop.run(MEASURES[name](Bench(new_store, asked.repeats))):
                    print(line_of(row), flush=True)
                    missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
