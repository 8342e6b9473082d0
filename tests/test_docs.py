"""The `console` and `pycon` blocks of the manual run, and print what they show."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGES = [
    "README.md",
    "docs/command-line.md",
    "docs/python.md",
    "docs/verilog.md",
    "docs/dont-cares.md",
    "docs/costs.md",
    "docs/reachable.md",
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def without_figures(text):
    """Sizes and times move as the optimizer improves, and a slow machine adds lines of progress."""
    text = re.sub(r"^\[ *[\d.]+ s\].*\n", "", text, flags=re.M)
    return re.sub(r"[\d,]+ ANDs?, depth \d+|in [\d.]+ s", "#", text)


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(folder, root, monkeypatch, page):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), os.pathsep)
    commands = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(root / page, "console")), re.M)
    for command, shown in commands:
        done = subprocess.run(["bash", "-c", f"exec 2>&1; {command}"], capture_output=True, text=True)
        assert (done.returncode, without_figures(done.stdout)) == (0, without_figures(shown))
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(root / page, "pycon")), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
    assert not failed and tried + len(commands) > 0


def test_links_between_pages_lead_somewhere(root):
    pages = [root / "README.md", *root.glob("[bdey]*/**/*.md")]
    links = [
        (page, target) for page in pages for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text())
    ]
    assert links and [link for link in links if not (link[0].parent / link[1]).exists()] == []
