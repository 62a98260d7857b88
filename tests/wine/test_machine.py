import pytest

from tests.wine import machine


@pytest.mark.parametrize("statuses", [[0], [1, 0], [1, 1, 0], [1, 1, 1]])
def test_a_boot_that_fails_has_three_tries(tmp_path, monkeypatch, statuses):
    def run(*command, seconds):
        commands.append(" ".join(command))
        return statuses[len(commands) - 1], ""

    commands, windows = [], machine.Machine(tmp_path)
    monkeypatch.setattr(windows, "run", run)
    monkeypatch.setattr(machine.subprocess, "run", lambda *_command, **_options: None)
    if statuses[-1]:
        with pytest.raises(AssertionError, match="ended with 1"):
            windows.restart()
    else:
        windows.restart()
    assert commands == ["wineboot", *["wineboot --update"] * (len(statuses) - 1)]
