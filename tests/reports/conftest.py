import sys

import pytest

from app.cli.main import main
from tests.support.commands import Said


@pytest.fixture
def clockfall(monkeypatch, capsys):
    """The real command, in this process: starting it afresh would take most of these tests' time."""

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["clockfall", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        said = Said(*capsys.readouterr())
        assert ended.value.code == status, said
        return said

    return run
