"""SQLite and the embedded worker, unless TEST_DATABASE_URL and TEST_REDIS_URL name servers to test against.

The variables of a real installation are dropped, so that a test run can never touch its data.
"""

import atexit
import os
import shutil
import tempfile
from urllib.parse import urlsplit

for name in [name for name in os.environ if name.startswith("FMEA_")] + ["DATABASE_URL", "REDIS_URL", "EMAIL_URL"]:
    os.environ.pop(name, None)
os.environ["FMEA_DATA_DIR"] = tempfile.mkdtemp(prefix="fmea-tests-")
atexit.register(shutil.rmtree, os.environ["FMEA_DATA_DIR"], ignore_errors=True)
if url := os.environ.get("TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = urlsplit(url)._replace(path=f"/fmea_test_{os.getpid()}").geturl()
    os.environ["REDIS_URL"] = os.environ["TEST_REDIS_URL"]

from fmea_site.settings import *  # noqa: E402, F403
from fmea_site.settings import DATABASES  # noqa: E402

# The very database that the environment names, so that a worker process finds it. On SQLite, a file as in real use.
DATABASES["default"]["TEST"] = {"NAME": str(DATABASES["default"]["NAME"])}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
RANKING_REFRESH_DELAY = 0.1
