"""The commands `book`, `run` and `chapters`. Jupyter is imported only when one of them runs."""

import argparse
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from omegamult._checks import whole_number
from omegamult._yaml import parse_yaml, read_mapping
from omegamult.cli.console import add_command, available_cores, progress

if TYPE_CHECKING:
    from omegamult.publish.build import Request

# A kernel takes about 400 MB, and the longest chapter sets the time long before eight are busy.
_DEFAULT_JOBS_AT_MOST = 4


def declare(commands: Any) -> None:
    """Add the three commands."""
    book = add_command(commands, "book", _book)
    run = add_command(commands, "run", _run)
    run.add_argument("chapter", metavar="CHAPTER", help="a name from `omegamult chapters`")
    for parser in (book, run):
        add = parser.add_argument
        add(
            "--out",
            metavar="DIR",
            type=Path,
            default=Path("_build/html"),
            help="where to write (default: _build/html)",
        )
        add(
            "-p",
            "--parameter",
            nargs=2,
            action="append",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set a parameter; VALUE is YAML, such as 500 or [0.1,0.5]",
        )
        add(
            "-f",
            "--file",
            metavar="FILE.yml",
            type=Path,
            action="append",
            default=[],
            help="read parameters from a file; -p wins over it",
        )
        add(
            "--preset",
            metavar="quick|1973",
            help="few draws for a fast build, or the paper's own counts",
        )
        add("--no-solutions", action="store_true", help="leave out the solutions to the exercises")
    book.add_argument(
        "--jobs",
        metavar="N",
        type=int,
        help="chapters to run at once (default: the cores, up to 4)",
    )
    add_command(commands, "chapters", _chapters)


def _request(options: argparse.Namespace) -> "Request":
    from omegamult.publish.build import Request

    given: dict[str, Any] = {}
    for file in options.file:
        given |= read_mapping(file)
    for name, text in options.parameter:
        given[name] = parse_yaml(text, f"the value of {name}")
    return Request(options.out, given, options.preset, solutions=not options.no_solutions)


def _book(options: argparse.Namespace) -> None:
    """Run every chapter and build the site."""
    from omegamult.publish.build import build_book
    from omegamult.publish.chapters import Book

    start = time.perf_counter()
    jobs = min(available_cores(), _DEFAULT_JOBS_AT_MOST) if options.jobs is None else options.jobs
    workers = whole_number("--jobs", jobs, least=1)
    index = build_book(Book.installed(), _request(options), workers, progress)
    print(f"Built in {time.perf_counter() - start:.0f} s: {index}")


def _run(options: argparse.Namespace) -> None:
    """Run one chapter, and write it as a notebook and a page."""
    from omegamult.publish.build import run_chapter
    from omegamult.publish.chapters import Book

    page = run_chapter(Book.installed(), options.chapter, _request(options), progress)
    print(f"Wrote {page} and {page.with_suffix('.ipynb')}")


def _chapters(options: argparse.Namespace) -> None:
    """List the chapters, with their parameters and defaults."""
    from omegamult.publish.chapters import Book

    for chapter in Book.installed().chapters():
        print(f"{chapter.name}: {chapter.title}")
        for name, (default, help_text) in chapter.parameters.items():
            print(f"    {f'{name} = {default}':<42} {help_text}")
        print()
