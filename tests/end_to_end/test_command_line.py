"""Arguments, help, `init`, and bad input as the program reports it."""

import re

import pytest

from support import CONFIGS, root_attribute

COMMANDS = ["fit", "solve", "converge", "check", "data", "show", "verify", "export", "plot", "init"]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(rapidiff, command):
    assert f"Example:\n  rapidiff {command} " in rapidiff(command, "--help").stdout
    assert re.search(rf"^  {command} ", rapidiff("--help").stdout, re.MULTILINE)


def test_version_gives_the_commit_that_archives_record(rapidiff, tmp_path, small_config):
    rapidiff("solve", small_config, "-o", "my out.h5")
    version, commit = (root_attribute(tmp_path / "my out.h5", name)
                       for name in ("program_version", "git_commit"))
    assert rapidiff("--version").stdout == f"rapidiff {version} (commit {commit})\n"
    assert root_attribute(tmp_path / "my out.h5", "command").endswith(" -o 'my out.h5'")


@pytest.mark.parametrize("words, cause", [
    ((), "no command"),
    (("fti",), "unknown command 'fti'"),
    (("fit", "small.yaml"), "--output is required"),
    (("fit", "small.yaml", "--ouptut", "x.h5"), "--ouptut"),
    (("fit", "small.yaml", "-o", "x.h5", "--force", "--resume"), "excludes"),
    (("fit", "absent.yaml", "-o", "x.h5"), "absent.yaml: cannot open"),
    (("show", "absent.h5"), "absent.h5: cannot open"),
    (("show", "a.h5", "check", "small.yaml"), "unexpected argument"),
])
def test_bad_arguments_get_one_line_and_status_2(rapidiff, small_config, words, cause):
    result = rapidiff(*words, status=2)
    assert cause in result.stderr and result.stderr.count("\n") == 1 and result.stdout == ""


@pytest.mark.parametrize("old, new, line, cause", [
    ("b: 9", "bb: 9", 11, "did you mean 'b'"),
    ("cd: 0.3", "cd: 0.3\n      cd: 0.4", 13, "cd"),
    ("cd: 0.3", "cd: 0.3\n      alpha: -1.5", 13, "alpha"),
    ("min: 0.2, max: 1", "min: 2, max: 1", 10, "T_hat"),
    ("b: 9", "b: {from: PbPb, scale: y_b}", 11, "PbPb"),
    ("file: eta.csv", "file: gone.csv", 15, "gone.csv"),
    ("pT: [0, 2]", "pT: [900, 1000]", 14, "no bins"),
])
def test_a_bad_config_is_refused_with_its_line(rapidiff, tmp_path, small_config, old, new, line, cause):
    small_config.write_text(small_config.read_text().replace(old, new))
    result = rapidiff("fit", "small.yaml", "-o", "out.h5", status=2)
    assert re.search(rf"^small\.yaml:{line}: .*{re.escape(cause)}", result.stderr, re.MULTILINE)
    assert list(tmp_path.glob("out.h5*")) == []


def test_a_zero_error_is_refused_with_the_line_of_its_table(rapidiff, tmp_path, small_config):
    (tmp_path / "eta.csv").write_text("eta_lo,eta_hi,value,error\n0,1,1600,50\n1,2,1700,0\n")
    result = rapidiff("fit", "small.yaml", "-o", "out.h5", status=2)
    assert result.stderr.startswith("eta.csv:3: ") and "error of zero" in result.stderr


def test_set_may_come_before_the_config(rapidiff, small_config):
    assert "123" in rapidiff("check", "--set", "fit.starts=123", small_config).stdout


def test_init_copies_working_configs_and_keeps_edited_ones(rapidiff, tmp_path):
    rapidiff("init", "work")
    checked = {config.name: rapidiff("check", f"work/configs/{config.name}").stdout
               for config in CONFIGS.glob("*.yaml")}
    assert "PbPb2760" in checked["two-dimensions.yaml"]
    assert (tmp_path / "work/jobs/fit.sbatch").is_file()

    rapidiff("init", "work")
    edited = tmp_path / "work/configs/paper.yaml"
    edited.write_text("# mine\n")
    assert "paper.yaml" in rapidiff("init", "work", status=2).stderr
    assert edited.read_text() == "# mine\n"
    rapidiff("init", "work", "--force")
    assert edited.read_text() == (CONFIGS / "paper.yaml").read_text()


def test_plot_says_what_it_needs_when_python_lacks_it(rapidiff, small_config):
    rapidiff("solve", small_config, "-o", "out.h5")
    result = rapidiff("plot", "out.h5", "figures", env={"RAPIDIFF_PYTHON": "/bin/false"}, status=1)
    assert "matplotlib and h5py" in result.stderr
