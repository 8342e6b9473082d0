import re
from pathlib import Path

from format_samples import meaning, read


def test_the_files_in_the_manual_mean_what_it_says(save):
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text()
    assert [meaning(read(save(text))) for text in re.findall(r"```\n(.*?)```", page, re.DOTALL)] == [
        (("1", "2"), ("3",), "10001111"),
        (("a", "b"), ("f",), ["010-"]),
        (("A", "B"), ("F", "G"), ["1-1-", "0-01"]),
        (("a", "b"), ("y",), "11100001"),
    ]
