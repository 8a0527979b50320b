"""A workbook on standard input, and its lines on standard output."""

import gc
import sys

from app.files.memory_limit import limit_memory
from app.sheets.unpack import VISIBLE_DONE
from app.sheets.unpack.lines import workbook_lines


def main(most_bytes: int, most_cells: int, most_memory_bytes: int) -> None:
    limit_memory(most_memory_bytes, address_space=True)
    gc.set_threshold(100_000, 50, 100)  # Unpacking makes many objects and few cycles.
    # Buffered, whatever PYTHONUNBUFFERED says.
    with open(sys.stdout.fileno(), "w", encoding="ascii", closefd=False) as output:
        for line in workbook_lines(sys.stdin.buffer.read(), most_bytes, most_cells):
            print(line, file=output, flush=line == VISIBLE_DONE)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
