import pytest

from market import read_tables


@pytest.fixture
def read(tmp_path):
    """Read tables given as text, with / between rows. What is reported lands in `read.said`."""

    def read(men, women="x,a,b/y,b,a/z,a,b", capacities=None, **options):
        paths = []
        for name, text in (("men", men), ("women", women), ("seats", capacities)):
            paths.append(text and tmp_path / f"{name}.csv")
            if text:
                paths[-1].write_text(text.replace("/", "\n"), encoding="utf-8")
        return read_tables(*paths, **{"ties": "listed", **options}, report=read.said.append)

    read.said = []
    return read
