"""Text stays readable, and commands can be pasted, on other people's terminals."""

import io
import re
import shlex
import sys

import pytest
from helpers import ROOT

from sweep.common import caller


def printed(monkeypatch, text, encoding):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", pipe)
    caller.keep_symbols_readable()
    print(text, end="", flush=True)
    return pipe.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "−10 ≤ εr ≥ 50 Ω ± λ0, tan δ, 天…"),
        ("cp1252", r"-10 <= eps_r >= 50 ohm ± lambda0, tan delta, \u5929…"),
        ("ascii", r"-10 <= eps_r >= 50 ohm +/- lambda0, tan delta, \u5929..."),
        ("gbk", "-10 ≤ εr ≥ 50 Ω ± λ0, tan δ, 天…"),
    ],
)
def test_symbols_are_spelled_out_where_a_code_page_lacks_them(monkeypatch, encoding, expected):
    assert printed(monkeypatch, "−10 ≤ εr ≥ 50 Ω ± λ0, tan δ, 天…", encoding) == expected


def test_every_symbol_in_the_commands_messages_has_a_spelling(monkeypatch):
    folders = ["advice", "antenna", "cli", "designing", "finding", "retuning", "verifying"]
    assert all((ROOT / "sweep" / folder).is_dir() for folder in folders)
    files = [file for folder in folders for file in (ROOT / "sweep" / folder).rglob("*.py")]
    symbols = {c for file in files for c in re.findall(r"[^\0-~]", file.read_text("utf-8"))}
    assert "Ω" in symbols
    assert "\\" not in printed(monkeypatch, "".join(symbols), "ascii")


def test_a_command_is_quoted_for_the_systems_shell():
    words = ["sweep", "run", r"C:\runs\a.yaml", "-o", "my runs\\", "--set", "x=[1,2]", 'h=1/16"']
    assert shlex.split(caller.quoted(words, is_windows=False)) == words
    assert caller.quoted(words, is_windows=True) == (
        r'sweep run C:\runs\a.yaml -o "my runs\\" --set "x=[1,2]" "h=1/16' + '"""'
    )
