import signal

import pytest
from hypothesis import settings

from omegamult.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Run the command in this process; returns its status, standard output and standard error."""

    def run(*arguments):
        handler = signal.getsignal(signal.SIGTERM)
        try:
            status = main([str(argument) for argument in arguments])
        finally:
            signal.signal(signal.SIGTERM, handler)
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def refused(cli):
    """Run the command, check that it refuses in one line with status 2, and return the line."""

    def run(*arguments):
        status, out, err = cli(*arguments)
        assert (status, out) == (2, "")
        assert "Traceback" not in err
        assert err.count("omegamult: ") == 1
        assert err.splitlines()[-1].startswith("omegamult: ")
        return err.splitlines()[-1]

    return run
