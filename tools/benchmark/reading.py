#!/usr/bin/python3
"""Shows that reading a table is linear: CPU time and memory of `rapidiff data` at 1e4 and 1e5 rows.

usage: tools/benchmark/reading.py [PROGRAM]
"""

import gzip
import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REPEATS = 5


def lines(template: str, rows: int) -> str:
    """The template for each row, with its edges {0} and {1}, its centre {2} and its value {3}."""
    return "".join(template.format(k / 8, (k + 1) / 8, (k + 0.5) / 8, 1000 + k / 4) for k in range(rows))


def columns(rows: int) -> str:
    return "pT_lo,pT_hi,value,stat,sys\n" + lines("{0},{1},{3},3,4\n", rows)


def hepdata_csv(rows: int) -> str:
    header = "#: name: Table 1\nPT,PT LOW,PT HIGH,N,stat +,stat -,sys +,sys -\n"
    return header + lines("{2},{0},{1},{3},3,-3,4%,-4%\n", rows)


def hepdata_yaml(rows: int) -> str:
    point = "  - value: {3}\n    errors:\n    - {{label: stat, symerror: 3}}\n    - {{symerror: 4}}\n"
    return ("independent_variables:\n- header: {name: PT}\n  values:\n"
            + lines("  - {{low: {0}, high: {1}}}\n", rows)
            + "dependent_variables:\n- header: {name: N}\n  values:\n" + lines(point, rows))


def hepdata_json(rows: int) -> str:
    values = [{"x": [{"low": k, "high": k + 1}], "y": [{"group": 0, "value": k, "errors": [{"symerror": 3}]}]}
              for k in range(rows)]
    return json.dumps({"headers": [{"name": "PT"}, {"name": "N"}], "values": values})


def old_hepdata(rows: int) -> str:
    header = "x : PT IN GEV\ny : N\nxdesc x xlow xhigh y dy+ dy-\n"
    return header + lines("\t{2}\t{0}\t{1}\t{3}\t+3\t-3\n", rows)


def yoda_scatter(rows: int) -> str:
    return ("BEGIN YODA_SCATTER2D_V2 /a\n---\n" + lines("{2}\t0.0625\t0.0625\t{3}\t3\t4\n", rows)
            + "END YODA_SCATTER2D_V2\n")


def yoda_estimate(rows: int) -> str:
    flow = "nan\t---\t---\n"
    return (f"BEGIN YODA_ESTIMATE1D_V3 /a\n---\nEdges(A1): {list(range(rows + 1))}\nErrorLabels: [stat]\n"
            + flow + lines("{3}\t-3\t3\n", rows) + flow + "END YODA_ESTIMATE1D_V3\n")


def cost(program: str, path: Path, rows: int) -> tuple[float, float]:
    """CPU milliseconds and peak megabytes. A small parent, GNU time, keeps our own memory out of the peak."""
    command = ["/usr/bin/time", "-f", "%M", program, "data", str(path)]
    times = []
    for _ in range(REPEATS):
        before = children_seconds()
        run = subprocess.run(command, capture_output=True, check=True)
        times.append(children_seconds() - before)
        if run.stdout.count(b"\n") != rows + 1:
            sys.exit(f"{path.name}: not all {rows} rows were read")
    return 1000 * min(times), int(run.stderr.split()[-1]) / 1024


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "build" / "rapidiff")
    formats: list[Callable[[int], str]] = [
        columns, hepdata_csv, hepdata_yaml, hepdata_json, old_hepdata, yoda_scatter, yoda_estimate]
    print("Beyond the cost of one row; a ratio of 10 is linear.")
    print(f"{'format':18}{'ms, 1e4':>9}{'ms, 1e5':>9}{'ratio':>7}{'MB, 1e4':>9}{'MB, 1e5':>9}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for text_of, zipped in [(each, False) for each in formats] + [(yoda_scatter, True)]:
            path = Path(folder) / (text_of.__name__ + (".gz" if zipped else ""))
            costs = []
            for rows in (1, 10**4, 10**5):
                text = text_of(rows).encode()
                path.write_bytes(gzip.compress(text, 1) if zipped else text)
                costs.append(cost(program, path, rows))
            cells = [f"{small - base:9.1f}{large - base:9.1f}{(large - base) / (small - base):7.1f}"
                     for base, small, large in zip(*costs)]
            print(f"{path.name:18}" + "".join(cells))


if __name__ == "__main__":
    main()
