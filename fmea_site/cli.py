"""The fmea command. A subcommand imports what it needs when it runs, so `rank` and `tree` start without Django."""

import argparse
import gc
import io
import os
import sys
from pathlib import Path
from typing import NoReturn

from apps.base.errors import RefusedError


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RefusedError(None, f"{message} (see {self.prog} --help)")


def build_parser() -> tuple[Parser, list[str]]:
    parser = Parser(prog="fmea", epilog="Any other word goes to Django's management commands: fmea help lists them.")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    serve = commands.add_parser("serve", help="migrate, then serve the site")
    serve.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets other computers in (default: %(default)s)")
    serve.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    serve.add_argument("--demo", action="store_true", help="a team and published studies, in a folder of their own")

    worker = commands.add_parser("worker", help="run a Celery worker for the shared server")
    worker.add_argument("--concurrency", type=int, default=2, help="tasks at a time (default: %(default)s)")

    adduser = commands.add_parser("adduser", help="create an account")
    adduser.add_argument("email")
    adduser.add_argument("--password", help="default: a random one, which is printed")
    adduser.add_argument("--name", default="")

    token = commands.add_parser("token", help="print a new API token")
    token.add_argument("email")
    token.add_argument("--read-only", action="store_true", help="it can change nothing")

    for name, about, replaced in (
        ("backup", "write everything to one file, also while serving", "the file, if it exists"),
        ("restore", "bring a backup back, on SQLite or PostgreSQL", "all that the database holds"),
    ):
        command = commands.add_parser(name, help=about)
        command.add_argument("file", type=Path)
        command.add_argument("--overwrite", action="store_true", help=f"replace {replaced}")

    rank = commands.add_parser("rank", help="rank a worksheet file, without a database")
    rank.add_argument("file")
    rank.add_argument("--method", help="rpn (default), so, ap, grey, cpp or criticality")
    rank.add_argument(
        "--weights",
        help="s=0.5,o=0.3,d=0.2; comparisons, s/o=3,s/d=5,o/d=2; or equal (default), chang, leal, sofyalioglu",
    )
    rank.add_argument("--viewpoint", help="of cpp: all-max (default), any-max, all-not-min, any-not-min or weighted")
    rank.add_argument("--xi", help="grey analysis's distinguishing coefficient, above 0 and up to 1 (default: 0.5)")
    rank.add_argument("--aggregate", help="of several experts' ratings: mean (default), median, max or geometric")
    rank.add_argument("--scale-max", type=int, help="the scale's top level (default: 10, unless the file states it)")
    rank.add_argument("--sheet", help="default: the one that looks most like an FMEA")
    rank.add_argument("--header-line", type=int, help="the number of the header's line, if it is not found")
    rank.add_argument("--columns", help="roles by column letter, where they are misread: F=severity,H=ignore")
    rank.add_argument("--encoding", help="of a CSV file; default: its byte-order mark, else UTF-8, else cp1252")
    rank.add_argument("--split-lines", action="store_true", help="cells list one effect or cause per line")
    rank.add_argument("--format", dest="output", choices=["table", "csv", "json"], default="table")

    tree = commands.add_parser("tree", help="solve fault trees in Open-PSA files, without a database")
    tree.add_argument("files", nargs="+", metavar="file")
    tree.add_argument("--mission-time", type=float, metavar="HOURS", help="default: 8760, or that of an exported tree")
    tree.add_argument(
        "--cut-sets", type=int, default=10, metavar="N", help="how many to list (default: 10); 0 skips them"
    )
    tree.add_argument("--top", help="the gate to solve (default: the largest that is no other's input)")
    tree.add_argument("--time-limit", type=float, default=120, metavar="SECONDS", help="for each file (default: 120)")
    tree.add_argument("--memory-limit", type=int, default=4096, metavar="MB", help="default: 4096")
    tree.add_argument("--format", dest="output", choices=["table", "json"], default="table")
    return parser, list(commands.choices)


def load_django() -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    # Loading and migrating make objects by the million, and the usual threshold walks them again and again.
    gc.set_threshold(50_000)
    try:
        django.setup()
    except (OSError, ImproperlyConfigured) as error:
        raise RefusedError(None, f"Cannot start: {error}") from None


def use_demo_folder() -> None:
    """The demo never touches real data, whatever the environment points at."""
    from fmea_site.data_folder import data_folder

    os.environ.update(FMEA_DATA_DIR=str(data_folder() / "demo"), FMEA_COOKIE_NAME="fmea_demo_session")
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
        os.environ.pop(name, None)


def run(arguments: list[str]) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
    parser, commands = build_parser()
    if arguments and arguments[0] not in commands and not arguments[0].startswith("-"):
        from django.core.management import execute_from_command_line

        execute_from_command_line(["fmea", *arguments])
        return
    options = vars(parser.parse_args(arguments))
    command = options.pop("command")
    if command is None:
        parser.print_help()
    elif command == "rank":
        from apps.exchange.rank_file import print_ranking

        print_ranking(**options)
    elif command == "tree":
        from apps.reliability.tree_file import print_trees

        print_trees(**options)
    else:
        if options.get("demo"):
            use_demo_folder()
        load_django()
        from fmea_site import commands as site_commands

        getattr(site_commands, command)(**options)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a pipe in its legacy code page, and fail on λ.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        run(sys.argv[1:])
        sys.stdout.flush()
    except RefusedError as error:
        flag = f"--{error.field.replace('_', '-')}: " if error.field and error.field not in ("file", "email") else ""
        print(f"fmea: {flag}{' '.join(error.message.splitlines())}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        # The reader has had enough, as in `fmea rank big.csv | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)
