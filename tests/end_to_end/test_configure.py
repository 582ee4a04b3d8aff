"""CMake refuses by name what is not supported."""

import subprocess

import pytest

from support import ROOT

SUPPORTED = {"CMAKE_SYSTEM_NAME": "Linux", "CMAKE_SYSTEM_PROCESSOR": "x86_64", "CMAKE_SIZEOF_VOID_P": "8",
             "CMAKE_CXX_COMPILER_ID": "GNU", "CMAKE_CXX_COMPILER_VERSION": "11"}


def cmake(*words):
    result = subprocess.run(["cmake", *words], capture_output=True, text=True)
    return result.returncode, " ".join(result.stderr.split())


def check_platform(**settings):
    options = (f"-D{name}={value}" for name, value in {**SUPPORTED, **settings}.items())
    return cmake(*options, "-P", ROOT / "cmake" / "Platform.cmake")


@pytest.mark.parametrize("settings, name", [
    ({"CMAKE_SYSTEM_NAME": "Darwin"}, "the operating system Darwin"),
    ({"CMAKE_SYSTEM_PROCESSOR": "ppc64le"}, "the processor ppc64le"),
    ({"CMAKE_SIZEOF_VOID_P": "4"}, "the processor x86_64 with 32 bits"),
    ({"CMAKE_CXX_COMPILER_VERSION": "8.5.0"}, "the compiler GNU 8.5.0"),
    ({"CMAKE_CXX_COMPILER_ID": "Clang", "CMAKE_CXX_COMPILER_VERSION": "13.0"}, "the compiler Clang 13.0"),
    ({"CMAKE_CXX_COMPILER_ID": "NVHPC", "CMAKE_CXX_COMPILER_VERSION": "24.1"}, "the compiler NVHPC 24.1"),
])
def test_another_platform_is_refused_unless_the_user_insists(settings, name):
    assert check_platform() == (0, "")
    status, message = check_platform(**settings)
    assert status != 0 and f"does not support {name}" in message
    status, message = check_platform(**settings, RAPIDIFF_ALLOW_UNSUPPORTED="ON")
    assert status == 0 and f"does not support {name}" in message


def test_an_old_eigen_is_refused(tmp_path):
    (tmp_path / "Eigen3Config.cmake").touch()
    (tmp_path / "Eigen3ConfigVersion.cmake").write_text("set(PACKAGE_VERSION 3.3.7)")
    status, message = cmake("-S", ROOT, "-B", tmp_path / "build", f"-DEigen3_DIR={tmp_path}")
    assert status != 0 and "does not support Eigen 3.3.7" in message
