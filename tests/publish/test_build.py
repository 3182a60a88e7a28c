"""How a build treats its folder and its earlier runs, on a book of two tiny chapters."""

import shutil
import signal
import subprocess
import sys

import pytest

from omegamult import InputError
from omegamult._checks import TaskError
from omegamult.publish import execution
from omegamult.publish.build import Request, build_book
from omegamult.publish.chapters import Book
from omegamult.publish.folder import OutputFolder

pytestmark = [pytest.mark.book, pytest.mark.xdist_group("tiny book")]

CHAPTER = """---
jupytext: {{text_representation: {{format_name: myst}}}}
kernelspec: {{name: python3, display_name: Python 3, language: python}}
---
# {name}

```{{code-cell}} ipython3
:tags: [parameters]
{parameter} = 10  # a number
```

```{{code-cell}} ipython3
assert "left_over" not in globals()
left_over = 1
{code}
```

```{{code-cell}} ipython3
:tags: [solution, hide-cell]
print("the_answer")
```
"""


def write_chapter(book, name, code="print('fine')"):
    parameter = {"first": "seed", "second": "draws"}[name]
    text = CHAPTER.format(name=name, parameter=parameter, code=code)
    (book.root / "book" / f"{name}.md").write_text(text)


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def build(book, **options):
    """The names of the chapters that ran."""
    lines = []
    build_book(book, Request(book.root / "site", **options), 1, lines.append)
    return sorted(line.split()[1] for line in lines if " ran in " in line)


@pytest.fixture(scope="module")
def built_once(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("tiny"))
    (book.root / "book").mkdir()
    shutil.copy(Book.installed().root / "_config.yml", book.root)
    toc = "format: jb-book\nroot: book/first\nparts: [{chapters: [{file: book/second}]}]"
    (book.root / "_toc.yml").write_text(toc)
    write_chapter(book, "first")
    write_chapter(book, "second")
    assert build(book) == ["first", "second"]
    return book


@pytest.fixture
def book(built_once, tmp_path):
    return Book(shutil.copytree(built_once.root, tmp_path / "a copy"))


def test_only_what_changed_runs_again(book, monkeypatch):
    write_chapter(book, "second", "print('edited')")
    assert build(book) == ["second"]
    assert "edited" in (book.root / "site/book/second.html").read_text()
    assert build(book, parameters={"seed": 2}) == ["first"]
    monkeypatch.setattr(execution, "_environment", lambda: "another library")
    assert build(book, parameters={"seed": 2}) == ["first", "second"]


def test_the_fingerprint_sees_code_and_data(tmp_path, monkeypatch):
    monkeypatch.setattr(execution, "PACKAGE", tmp_path)
    digests = {execution._environment.__wrapped__()}
    for name in ("a.py", "a.csv", "a.py"):
        with (tmp_path / name).open("a") as file:
            file.write("1")
        digests.add(execution._environment.__wrapped__())
    assert len(digests) == 4


def test_no_solutions_leaves_none_anywhere_and_spares_the_users_files(book):
    site = book.root / "site"
    (site / "book/notes.txt").write_text("mine")
    assert any(b"the_answer" in data for data in contents(site).values())
    build(book, solutions=False)
    assert not any(b"the_answer" in data for data in contents(site).values())
    assert (site / "book/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("1 / 0", r"(?s)Chapter second failed in code cell 3: ZeroDivisionError.*1 / 0"),
        ("import warnings; warnings.warn('careful')", "second gave a warning.*careful"),
        ("import os; os._exit(1)", "second killed its kernel"),
        ("pass\n```\n[a](nowhere.md)\n```", "(?s)Jupyter Book failed.*nowhere"),
    ],
    ids=["error", "warning", "crash", "broken link"],
)
def test_a_failure_is_named_and_leaves_the_last_site(book, code, message):
    before = contents(book.root / "site")
    write_chapter(book, "second", code)
    with pytest.raises(TaskError, match=message):
        build(book)
    assert contents(book.root / "site") == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_the_last_site(built_once, tmp_path, number):
    site = shutil.copytree(built_once.root / "site", tmp_path / "site")
    before = contents(site)
    command = [sys.executable, "-m", "omegamult", "book", "--preset", "quick", "--out", site]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if " ran in " in line)
        process.send_signal(number)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert contents(site) == before


def test_a_file_that_we_did_not_make_is_never_replaced(book):
    shutil.rmtree(book.root / "site/.omegamult")
    with pytest.raises(InputError, match="did not make it"):
        build(book)


def test_only_our_own_stale_files_are_removed(tmp_path):
    folder = OutputFolder(tmp_path / "out", "book")
    (tmp_path / "outside").write_text("mine")
    for name in ("old.html", "new.html"):
        with folder.stage() as stage:
            (stage / name).write_text("")
            folder.install(stage)
        listed = tmp_path / "out/.omegamult/book.json"
        listed.write_text(listed.read_text().replace("[", '["../outside",'))
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [".omegamult", "new.html"]
    assert (tmp_path / "outside").exists()
