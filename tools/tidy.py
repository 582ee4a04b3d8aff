#!/usr/bin/python3
"""Runs clang-tidy on all C++ code, or on the named targets.

The sources of each target are read as one file, since most of the time goes into the headers that they share.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"


def compile_flags(command: str) -> list[str]:
    return re.findall(r"(?<!\S)(?:-isystem \S+|-[DI](?:\\.|\S)+|-std=\S+|-fopenmp)", command)


def own_sources(path: Path) -> list[Path]:
    """The checkout's files that a compiled file stands for; a unity build lists them in a file of its own."""
    paths = [path]
    if path.parent.name == "Unity":
        paths = [Path(name) for name in re.findall(r'#include "(.+)"', path.read_text())]
    return [each for each in paths if BUILD not in each.parents]


def read_targets() -> tuple[dict[str, list[Path]], dict[str, list[str]]]:
    """The sources and the flags of each target."""
    sources: dict[str, list[Path]] = defaultdict(list)
    flags: dict[str, list[str]] = defaultdict(list)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        paths = own_sources(Path(entry["file"]))
        target = re.search(r"CMakeFiles/([^/]+)\.dir/", entry["command"])
        if target and paths:
            sources[target[1]] += paths
            flags[target[1]] += compile_flags(entry["command"])
    # Programs outside the build, such as the fuzzers, see what the libraries see.
    library_flags = [flag for target in flags if target.startswith("rapidiff_") for flag in flags[target]]
    built = {path for paths in sources.values() for path in paths}
    for name in subprocess.check_output(["git", "ls-files", "*.cpp"], cwd=ROOT, text=True).splitlines():
        if ROOT / name not in built:
            sources[name].append(ROOT / name)
            flags[name] = library_flags
    return sources, flags


def tidy(target: str, sources: list[Path], flags: list[str]) -> bool:
    unity = BUILD / "tidy" / (target.replace("/", "_") + ".cpp")
    unity.parent.mkdir(exist_ok=True)
    unity.write_text("".join(f'#include "{path}"\n' for path in sorted(sources)))
    start = time.monotonic()
    result = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unity), "--", "-std=c++20",
         *shlex.split(" ".join(dict.fromkeys(flags)))],
        cwd=BUILD, capture_output=True, text=True)
    complaints = result.stdout + result.stderr if result.returncode else ""
    print(f"{complaints}clang-tidy {target}: {time.monotonic() - start:.0f} s", flush=True)
    return result.returncode == 0


def main() -> int:
    sources, flags = read_targets()
    targets = sorted(sys.argv[1:] or sources, key=lambda target: -len(sources[target]))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(lambda target: tidy(target, sources[target], flags[target]), targets))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
