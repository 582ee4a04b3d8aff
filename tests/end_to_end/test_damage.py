"""A damaged archive is never believed, and one that is only repacked or added to always is."""

import os
import random
import shutil
import signal
import struct
import subprocess
import time
import zlib
from urllib.parse import unquote

import h5py
import numpy as np
import pytest

from plot_support import charts_of, read_archive
from rapidiff.plot.page import index_page
from support import SAMPLE_JOB, Rapidiff, root_attribute, unpack_sample

N = "/collisions/fitted/parameters/qg_N"
CHECKSUMS = "rapidiff_checksums"
OF_SCALES = ("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """A folder with one job as "new.h5", as that in HDF5's oldest format, and as the release wrote it."""
    folder = tmp_path_factory.mktemp("originals")
    unpack_sample(1, folder / "format_1.h5")
    Rapidiff(folder)("fit", "format_1.h5", "-o", "new.h5")
    copy_item_by_item(folder / "new.h5", folder / "oldest.h5")
    return folder


@pytest.fixture
def archive(originals, tmp_path):
    return shutil.copy(originals / "new.h5", tmp_path / "out.h5")


def outputs(rapidiff, path):
    """What show prints and export writes, or None if both refuse the archive."""
    tables = rapidiff.folder / "tables"
    shutil.rmtree(tables, ignore_errors=True)
    runs = [rapidiff("show", path, status=None), rapidiff("export", path, tables, status=None)]
    if [run.returncode for run in runs] == [2, 2]:
        assert runs[0].stdout == "" and not tables.exists()
        assert all(len(run.stderr.splitlines()) == 1 for run in runs)
        return None
    assert [run.returncode for run in runs] == [0, 0], runs
    return runs[0].stdout, runs[0].stderr, {file: file.read_bytes() for file in tables.rglob("*.*")}


def assert_all_commands_refuse(rapidiff, path, cause):
    spoilt = path.read_bytes()
    rapidiff("verify", path, status=2)
    for words in [("show", path), ("export", path, "tables"), ("plot", path, "figures"), ("check", path),
                  *((command, path, "-o", "new.h5") for command in ("fit", "solve", "converge")),
                  ("solve", SAMPLE_JOB, "-o", "new.h5", "--from", path),
                  ("fit", SAMPLE_JOB, "-o", path, "--resume")]:
        line, = rapidiff(*words, status=2).stderr.splitlines()
        assert line.startswith(f"{path}: the archive is damaged") and cause in line
    assert path.read_bytes() == spoilt and os.listdir(rapidiff.folder) == [path.name]


def overwrite(path, at, new):
    with open(path, "r+b") as file:
        file.seek(at)
        file.write(new)


def flip_bit_of(path, dataset):
    with h5py.File(path) as file:
        at = file[dataset].id.get_offset() + 5
    overwrite(path, at, bytes([path.read_bytes()[at] ^ 1]))


def zero_a_heap_object(path):
    """The first object of the first global heap gets the number 0 and the size 0, on which HDF5 loops."""
    overwrite(path, path.read_bytes().index(b"GCOL") + 16, bytes(16))


def test_a_flipped_bit_is_named_by_every_command(rapidiff, archive):
    assert "undamaged" in rapidiff("verify", archive).stdout
    flip_bit_of(archive, N)
    assert_all_commands_refuse(rapidiff, archive, f"{N} does not match its checksum")


def test_verify_lists_all_that_is_hurt(rapidiff, archive):
    hurt = [N, "/inputs/1", "/tasks", "/timings/total"]
    for dataset in hurt:
        flip_bit_of(archive, dataset)
    lines = rapidiff("verify", archive, status=2).stderr.splitlines()
    assert sorted(line.split("damaged: ")[1].split()[0] for line in lines) == hurt


@pytest.mark.parametrize("name", ["new.h5", "format_1.h5"])
def test_a_heap_on_which_hdf5_loops_is_damage(rapidiff, originals, tmp_path, name):
    path = shutil.copy(originals / name, tmp_path)
    zero_a_heap_object(tmp_path / name)
    assert "the archive is damaged" in rapidiff("plot", path, "figures", status=2).stderr


def test_a_reader_that_has_to_wait_is_not_taken_for_one_that_loops(rapidiff, archive):
    stall = ("strace", "--follow-forks", "--output=calls", "--trace=pread64", f"--trace-path={archive}",
             "--inject=pread64:delay_enter=3s:when=5")
    began = time.monotonic()
    assert "undamaged" in rapidiff("verify", archive, wrapper=stall).stdout
    assert time.monotonic() - began > 3


@pytest.mark.parametrize("sent, status, cause", [(signal.SIGSEGV, 2, "crash"), (signal.SIGKILL, 1, "Killed")])
def test_a_reader_that_crashes_means_damage_and_one_that_is_killed_does_not(rapidiff, archive, sent, status,
                                                                            cause):
    end_reader = ("strace", "--follow-forks", "--output=calls", "--trace=pread64", f"--trace-path={archive}",
                  f"--inject=pread64:signal={sent.name}:when=5")
    line, = rapidiff("show", archive, wrapper=end_reader, status=status).stderr.splitlines()
    assert cause in line and ("damaged" in line) == (status == 2)


def test_damage_ends_all_ranks(rapidiff, archive):
    flip_bit_of(archive, N)
    assert rapidiff("solve", archive, "-o", "new.h5", ranks=2, threads=2, status=2).stderr.count(N) == 1


def flip_a_bit(content, generator):
    content[generator.randrange(len(content))] ^= 1 << generator.randrange(8)


def zero_a_sector(content, generator):
    at = 512 * generator.randrange(len(content) // 512)
    content[at:at + 512] = bytes(512)


def cut_off(content, generator):
    del content[generator.randrange(len(content)):]


@pytest.mark.parametrize("name", ["new.h5", "oldest.h5"])
@pytest.mark.parametrize("spoil, tries", [(flip_a_bit, 40), (zero_a_sector, 20), (cut_off, 5)])
def test_random_damage_is_refused_or_changes_no_output(rapidiff, originals, tmp_path, name, spoil, tries):
    path = tmp_path / "out.h5"
    shutil.copy(originals / name, path)
    whole = outputs(rapidiff, path)
    refused = 0
    for seed in range(tries):
        content = bytearray((originals / name).read_bytes())
        spoil(content, random.Random(seed))
        path.write_bytes(content)
        found = outputs(rapidiff, path)
        assert found in (None, whole), seed
        refused += found is None
    assert whole is not None and refused >= tries / 2


def replace(file, path, values):
    attributes = dict(file[path].attrs)
    del file[path]
    file.create_dataset(path, data=values).attrs.update(attributes)


def pose_as_format_1(file):
    file.attrs["format_version"] = 1


@pytest.mark.parametrize("edits, cause", [
    ([lambda file: file[N].attrs.modify("error", 1.0)], f"{N} has an attribute 'error' that does not match"),
    ([lambda file: file[N].attrs.modify("state", "fixed")], f"{N} has an attribute 'state' that"),
    ([lambda file: file[N].attrs.pop("max")], f"{N} has lost its attribute 'max'"),
    ([lambda file: file.attrs.modify("git_commit", "other")], "root has an attribute 'git_commit'"),
    ([lambda file: replace(file, N, [file[N][()]])], f"{N} does not match"),
    ([lambda file: file.move(N, N + "2")], f"{N} is missing"),
    ([lambda file: file.pop("collisions/predicted")], "/collisions/predicted is missing"),
    ([lambda file: file.pop("tasks")], "/tasks is missing"),
    ([lambda file: file.attrs.modify("format_version", 0)], "'format_version'"),
    ([pose_as_format_1], "'format_version'"),
    ([pose_as_format_1, lambda file: file.attrs.pop(CHECKSUMS)], "lost its list"),
    ([pose_as_format_1, lambda file: file.pop(CHECKSUMS)], "'format_version'"),
    ([lambda file: file.attrs.pop(CHECKSUMS), lambda file: file.pop(CHECKSUMS)], "lost its list"),
    ([lambda file: file.attrs.modify(CHECKSUMS, file.attrs[CHECKSUMS].split("/timings")[0])], "its list"),
])
def test_a_change_to_what_we_wrote_is_damage(rapidiff, archive, edits, cause):
    with h5py.File(archive, "r+") as file:
        for edit in edits:
            edit(file)
    assert cause in rapidiff("show", archive, status=2).stderr


def test_an_archive_that_is_edited_on_purpose_opens_as_format_1(rapidiff, archive):
    with h5py.File(archive, "r+") as file:
        file[N][()] = 123.25
        del file["tasks"], file[CHECKSUMS], file.attrs[CHECKSUMS]
        file.attrs["format_version"] = 1
    assert "123.25" in rapidiff("show", archive).stdout
    assert "not checked" in rapidiff("verify", archive).stdout


@pytest.mark.parametrize("dataset", ["/inputs/1", "/tasks"])
def test_format_1_is_checked_as_far_as_it_can_be(rapidiff, originals, tmp_path, dataset):
    path = shutil.copy(originals / "format_1.h5", tmp_path / "old.h5")
    verdict, checked, not_checked = rapidiff("verify", path).stdout.splitlines()
    assert "only in part" in verdict and dataset in checked and "not checked" in not_checked
    flip_bit_of(path, dataset)
    assert f"{dataset} does not match" in rapidiff("verify", path, status=2).stderr


def crc32_as_the_manual_defines_it(value):
    array = np.asarray(value)
    if array.dtype.kind in "OUS":
        texts = [text if isinstance(text, bytes) else text.encode() for text in array.ravel().tolist()]
        kind, values = 2, b"".join(struct.pack("<Q", len(text)) + text for text in texts)
    else:
        kind, values = {"<f8": 0, "<i8": 1, "|u1": 3}[array.dtype.str], array.tobytes()
    head = struct.pack(f"<{array.ndim + 3}Q", array.ndim, *array.shape, kind, array.size)
    return f"{zlib.crc32(head + values):08x}"


def test_the_lists_hold_a_checksum_of_everything(archive):
    with h5py.File(archive) as file:
        items = {"/": file}
        file.visititems(lambda name, item: items.update({"/" + name: item}))
        expected = {(path, None): crc32_as_the_manual_defines_it(item[()]) for path, item in items.items()
                    if isinstance(item, h5py.Dataset)}
        expected |= {(path, name): crc32_as_the_manual_defines_it(item.attrs[name])
                     for path, item in items.items() for name in item.attrs
                     if name not in (CHECKSUMS, *OF_SCALES)}
        listed = {}
        for text in (file.attrs[CHECKSUMS], file[CHECKSUMS].asstr()[()]):
            for line in text.splitlines()[1:]:
                (path, _, crc32), *attributes = (word.partition("=") for word in line.split())
                listed |= {(unquote(path), None): crc32} if crc32 else {}
                listed |= {(unquote(path), name): crc32 for name, _, crc32 in attributes}
    assert listed == expected


def copy_item_by_item(source, target):
    """Into the oldest format, which has no checksums of its own. The dimension scales are left behind."""
    def copy(name, item):
        if isinstance(item, h5py.Dataset):
            to.create_dataset(name, data=item[()], dtype=item.dtype)
        else:
            to.require_group(name)
        to[name].attrs.update({key: item.attrs[key] for key in item.attrs if key not in OF_SCALES})

    with h5py.File(source) as file, h5py.File(target, "w", libver="earliest") as to:
        copy("/", file)
        file.visititems(copy)


def copy_with_h5py(source, target):
    with h5py.File(source) as file, h5py.File(target, "w", userblock_size=1024) as to:
        to.attrs.update(file.attrs)
        for name in file:
            file.copy(name, to)


def copy_with_h5copy(source, target):
    with h5py.File(source) as file, h5py.File(target, "w") as to:
        to.attrs.update(file.attrs)
        names = list(file)
    for name in names:
        subprocess.run(["h5copy", "-i", source, "-o", target, "-s", name, "-d", name], check=True)


def h5repack(*options):
    return lambda source, target: subprocess.run(["h5repack", *options, source, target], check=True)


def add_to(source, target):
    inner = ("data", "parameters", "spectra/species", "contours")
    shutil.copy(source, target)
    with h5py.File(target, "r+") as file:
        for path in ("/", "/collisions", "/inputs", *(f"/collisions/fitted/{name}" for name in inner)):
            group = file[path]
            group.create_group("notes").attrs["author"] = "me"
            group["notes/loop"] = group
            group["mine"] = 1.5
            group["table"] = np.zeros(2, [("a", "i4"), ("b", "c16")])
            group["type"] = np.dtype("f4")
            group.create_dataset("huge", (1 << 40,), "f8", chunks=(16,), compression="lzf")
            group["dangling"] = h5py.SoftLink("/nowhere")
            group["outside"] = h5py.ExternalLink("absent.h5", "/")
            group.attrs.update(flag=True, empty=h5py.Empty("f"), link=group.ref, raw=np.void(b"ab"))
        file["a_shortcut"] = file["collisions/fitted"]
        file[N].attrs["comment"] = np.arange(3)
        if file.attrs["format_version"] == 1:
            file["collisions/fitted"].attrs.update(M="mine", tolerance="tight", asymptotic=3)


@pytest.mark.parametrize("name, rework, keeps_scales", [
    ("new.h5", h5repack(), True),
    ("new.h5", h5repack("--minimum=1", "--filter=SHUF", "--filter=GZIP=6"), True),
    ("new.h5", h5repack("--latest", "--minimum=1", "--layout=COMPA"), True),
    ("new.h5", copy_with_h5copy, False),
    ("new.h5", copy_with_h5py, False),
    ("new.h5", copy_item_by_item, False),
    ("new.h5", add_to, True),
    ("format_1.h5", h5repack("--filter=GZIP=6"), True),
    ("format_1.h5", add_to, True),
])
def test_an_archive_that_is_repacked_or_added_to_works_as_before(rapidiff, originals, tmp_path, name, rework,
                                                                 keeps_scales):
    path = shutil.copy(originals / name, tmp_path / "out.h5")
    before = outputs(rapidiff, path), charts_and_page(path)
    path.unlink()
    rework(originals / name, path)
    assert ("xarray" not in rapidiff("verify", path).stderr) == keeps_scales
    assert (outputs(rapidiff, path), charts_and_page(path)) == before
    rapidiff("fit", path, "-o", path, "--resume")
    assert root_attribute(path, "reused_tasks") >= 4


def charts_and_page(path):
    archive = read_archive(path)
    return [chart.name for chart in charts_of(archive)], index_page(archive, [], [])
