"""The examples in the README and the manual, as they are written there."""

import json
import re
import shlex
import subprocess

import pytest

from tests.processes import ROOT, environment, fmea, running, wait_until
from tests.remote import Remote, accounts

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = [block for page in PAGES for block in re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.S)]
LINES = [line for block in BLOCKS for line in block.splitlines()]


@pytest.mark.parametrize("line", [line for line in LINES if re.match(r"fmea (rank|tree) [a-z]", line)])
def test_a_command_on_a_file_prints_its_result(line):
    done = fmea(*shlex.split(line, comments=True)[1:])
    assert (done.returncode, len(done.stdout.splitlines()) > 3) == (0, True), done.stderr


@pytest.mark.thorough
def test_the_api_examples_work_in_turn_on_a_new_site(tmp_path):
    function, *calls = (line for line in LINES if line.startswith("api"))
    with running(["serve", "--port", "0"], environment(tmp_path)) as server:
        ((token, _session),) = accounts(server.wait_for("Ctrl+C").env, 1)
        function = function.replace("http://127.0.0.1:8000", server.url)
        answers = []
        for call in calls:
            # The feed would go on for good.
            script = f"TOKEN={token}; {function}; {call} --fail --max-time {2 if 'events' in call else 60}"
            answers.append(subprocess.run(["bash", "-c", script], capture_output=True, text=True, cwd=ROOT).stdout)
            if "imports/" in call:
                wait_until(lambda: Remote(server.url, token).call("GET", "jobs/1/")["status"] == "done")
    assert all(answers), list(zip(calls, answers, strict=True))
    assert (len(json.loads(answers[3])["results"]), "event: change" in answers[-1]) == (5, True)
