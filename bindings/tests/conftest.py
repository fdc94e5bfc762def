import subprocess

import pytest
from support import BIN, ROOT


@pytest.fixture(scope="session")
def c_example(tmp_path_factory):
    """examples/c/frame.c, linked with the static library."""
    program = tmp_path_factory.mktemp("c") / "frame"
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    inputs = [ROOT / "examples/c/frame.c", BIN / "libofdmtx_c.a", "-lm"]
    include = ["-I", ROOT / "bindings/c/include"]
    subprocess.check_call(["cc", *strict, *include, *inputs, "-o", program])
    return program
