import subprocess
from pathlib import Path

import pytest

from benchmarks.regression.baseline_file import parse_baseline

SAMPLE = Path(__file__).parents[1] / "stored" / "version_1" / "baseline.json"


class Repository:
    """A git repository of the test's own."""

    def __init__(self, path):
        self.path = path
        path.mkdir()
        self.git("init")

    def git(self, *arguments):
        settings = ["user.name=Test", "user.email=test@example.org", "commit.gpgsign=false"]
        options = [word for setting in settings for word in ("-c", setting)]
        return subprocess.check_output(["git", *options, *arguments], cwd=self.path, text=True)

    def commit(self, name, text):
        file = self.path / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(text)
        self.git("add", name)
        self.git("commit", "-m", f"Write {name}")
        return self.git("rev-parse", "--short", "HEAD").strip()


@pytest.fixture
def repository(tmp_path):
    return Repository(tmp_path / "repository")


@pytest.fixture
def sample_text():
    return SAMPLE.read_text()


@pytest.fixture
def sample(sample_text):
    return parse_baseline(sample_text, "sample")
