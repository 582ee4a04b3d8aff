"""The 2760 GeV fit of configs/paper.yaml, which the benchmarks and checks here share."""

import argparse
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[2]
GROUP = "collisions/PbPb2760"
MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe")

Config = dict[str, Any]


def ready_config(name: str) -> Config:
    """With absolute paths."""
    config = yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text())
    for collision in config["collisions"]:
        for each in collision["data"]:
            each["file"] = str(ROOT / "configs" / each["file"])
    return config


def paper_config() -> Config:
    """The config of that collision alone, with its fitted data."""
    config = ready_config("paper")
    config["collisions"] = [each for each in config["collisions"] if each["name"] == Path(GROUP).name]
    collision = config["collisions"][0]
    collision["data"] = [each for each in collision["data"] if each.get("fit", True)]
    return config


def command_line(program: Path, command: str, config: Config, archive: Path) -> list[str]:
    """Writes the config beside the archive, and returns the command that runs it."""
    path = archive.with_suffix(".yaml")
    path.write_text(yaml.safe_dump(config, sort_keys=False))
    return [str(program), command, str(path), "-o", str(archive), "--force"]


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "rapidiff",
                        help="default: build/rapidiff")
    return parser
