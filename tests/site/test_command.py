import json
import socket
import stat
import subprocess
import sys
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from apps.demo.loading import STUDIES_DIR
from tests.processes import ROOT, environment, fmea, site

STUDY = STUDIES_DIR / "power-distribution.csv"


def test_rank_prints_a_table_by_default():
    lines = fmea("rank", STUDY).stdout.splitlines()
    assert lines[0].split()[:6] == ["Rank", "Row", "RPN", "S", "O", "D"]
    assert lines[1].split()[:7] == ["1", "3", "504", "8", "7", "9", "action"]


def test_rank_loads_no_django_and_makes_no_data_folder(tmp_path):
    code = "import sys; from fmea_site.cli import run; run(sys.argv[1:]); assert 'django' not in sys.modules"
    subprocess.run(
        [sys.executable, "-c", code, "rank", STUDY], check=True, cwd=ROOT, env=environment(tmp_path / "data")
    )
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["rank", "missing.csv"], "missing.csv"),
        (["rank", STUDY, "--method", "grey", "--weights", "s=-1,o=1,d=1"], "--weights: A weight cannot be negative."),
        (["rank", STUDY, "--xi", "nan"], "--xi"),
        (["rank", STUDY, "--scale-max", "0"], "--scale-max"),
        (["rank", STUDY, "--format", "yaml"], "--format"),
        (["worker"], "REDIS_URL"),
        (["adduser", "not-an-address"], "valid email"),
    ],
)
def test_a_refusal_is_one_line_and_status_2(tmp_path, arguments, cause):
    done = fmea(*arguments, env=environment(tmp_path))
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert cause in done.stderr


def test_a_port_in_use_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = fmea("serve", "--port", taken.getsockname()[1], env=environment(tmp_path))
    assert done.returncode == 2
    assert "Try another --port" in done.stderr


def test_a_first_start_needs_nothing_and_keeps_its_secret(tmp_path):
    with site(tmp_path) as server:
        assert b"Create the first account" in urlopen(server.find(r"(http\S+/setup/\S+)")).read()
        with pytest.raises(HTTPError) as missing:
            urlopen(server.url + "/nowhere/")
        assert b"URLconf" not in missing.value.read()
        secret = (tmp_path / "secret-key").read_text()

        assert fmea("adduser", "Analyst@example.com", "--password", "secret", env=server.env).returncode == 0
        (token,) = fmea("token", "analyst@example.com", env=server.env).stdout.splitlines()
        me = json.load(urlopen(Request(server.url + "/api/v1/me/", headers={"Authorization": f"Bearer {token}"})))
    assert me["email"] == "analyst@example.com"
    assert (tmp_path / "secret-key").read_text() == secret
    assert sys.platform == "win32" or stat.S_IMODE((tmp_path / "secret-key").stat().st_mode) == 0o600


@pytest.mark.thorough
def test_the_demo_keeps_to_its_own_folder_and_has_a_new_password_each_start(tmp_path):
    passwords = set()
    for _ in range(2):
        with site(tmp_path, "--demo") as server:
            passwords.add(server.find(r"Password: (\S+)"))
    assert len(passwords) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["demo"]


def test_the_workers_health_check_passes_only_while_a_worker_runs(tmp_path):
    with site(tmp_path) as server:
        has_own_process = "REDIS_URL" in server.env
        assert (fmea("ping_worker", env=server.env).returncode == 0) is has_own_process
