"""Writing a result harms nothing else, and a broken stream gives a plain error."""

import os
import subprocess
import sys

import pytest

import gamelcp as gl

TABLE = ",Faucon,Colombé\nFaucon,-1,2\nColombé,0,1\n"

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's devices")


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "in.csv").write_text(TABLE, "utf-8")
    program = (
        f"{sys.executable} -c 'import sys; from gamelcp.cli.main import main; sys.exit(main())'"
    )

    def run(words, **variables):
        environment = os.environ | {"HOME": str(tmp_path), **variables}
        return subprocess.run(
            f"{program} {words}", shell=True, cwd=tmp_path, env=environment, capture_output=True
        )

    return run


def test_standard_output_by_name_is_appended_to(shell, tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    shell("solve in.csv --output /dev/stdout >> log")
    assert (tmp_path / "log").read_bytes().startswith(b"earlier\nExactly 1")


@pytest.mark.parametrize(
    "words",
    ["in.csv --output=~/in.csv", "'~/in.csv' --output in.csv", "- --output in.csv < in.csv"],
)
def test_the_input_is_never_overwritten(shell, tmp_path, words):
    assert b"would overwrite the input" in shell(f"solve {words}").stderr
    assert (tmp_path / "in.csv").read_text("utf-8") == TABLE


@pytest.mark.parametrize(
    ("words", "message"), [("in.csv > /dev/full", b"No space left"), ("- <&-", b"is closed")]
)
def test_a_broken_stream(shell, words, message):
    run = shell(f"solve {words}")
    assert run.returncode == 2
    assert message in run.stderr.splitlines()[-1]


def test_results_are_utf_8(shell, tmp_path):
    assert "Colombé".encode() in shell("solve in.csv", PYTHONIOENCODING="latin-1").stdout
    shell("solve in.csv --output out.csv")
    assert (tmp_path / "out.csv").read_text("utf-8").startswith("\ufeffcomponent,Faucon")


def test_a_read_only_file_and_a_hard_link(tmp_path):
    path, link = tmp_path / "game.json", tmp_path / "link.json"
    gl.write(gl.catalog.random_game(5), path)
    os.link(path, link)
    for game in (gl.catalog.hawk_dove(), gl.catalog.random_game(9)):
        gl.write(game, path)
        assert gl.read(link) == game
    path.chmod(0o444)
    with pytest.raises(gl.InputError, match="read-only"):
        gl.write(gl.catalog.hawk_dove(), path)
