"""What a site says of all that it holds. To keep a new release's backup with its answers:

python -m tests.durability.answers tests/data/backups/VERSION
"""

import gzip
import json
import sys
import tempfile
from pathlib import Path

from tests.processes import environment, fmea, site
from tests.remote import Remote

OWNER, DRAWING = "owner@example.com", bytes(range(256))
# Nothing that depends on today's date.
_OF_AN_ANALYSIS = ("", "rows/", "ranking/?method=grey", "changes/", "raters/", "revisions/", "threads/", "links/")
_OF_AN_ANALYSIS += ("criticality/modes/", "diagrams/", "scenarios/", "rounds/", "sessions/")


def client(server, env):
    return Remote(server.url, fmea("token", OWNER, env=env).stdout.strip())


def asked(api, paths):
    """Without the server's own address."""
    found = {path: api.call("GET", f"{path}{'&' if '?' in path else '?'}limit=1000") for path in paths}
    return json.loads(json.dumps(found).replace(api.url, ""))


def everything(api):
    paths = ["teams/1/members/", "actions/?status=completed"]
    for analysis in api.call("GET", "analyses/")["results"]:
        own = f"analyses/{analysis['id']}/"
        paths += [*(own + each for each in _OF_AN_ANALYSIS), f"systems/{analysis['system']}/failures/"]
        paths += [f"diagrams/{each['id']}/" for each in api.call("GET", own + "diagrams/")["results"]]
        paths += [f"{own}revisions/{e['number']}/rows/" for e in api.call("GET", own + "revisions/")["results"]]
    return asked(api, paths)


def back_up_the_demo(folder, file):
    """While it is being served. Returns its answers, and the address of a file that was attached to it."""
    with site(folder, "--demo") as server:
        api = client(server, env := environment(folder / "demo"))
        attached = api.upload("systems/1/components/1/attachments/", "drawing.bin", DRAWING)["id"]
        done = fmea("backup", file, env=env)
        assert done.returncode == 0, done.stderr
        return everything(api), f"attachments/{attached}/"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        kept = back_up_the_demo(Path(scratch), f"{sys.argv[1]}.zip")
    Path(f"{sys.argv[1]}.json.gz").write_bytes(gzip.compress(json.dumps(kept).encode()))
