import textwrap
from types import SimpleNamespace

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cold_cache(tmp_path, monkeypatch):
    """An empty cache of verdicts, for this process and those that it starts."""
    monkeypatch.setenv("MM1SYM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def scripted(monkeypatch, cold_cache):
    """Workers whose answers are set by the names of a claim's variables: see runner/scripted_engine.py."""
    from mm1sym.runner.steps import STEPS
    from tests.runner import scripted_engine

    for step, target in scripted_engine.STEPS.items():
        monkeypatch.setitem(STEPS, step, target)
    return scripted_engine


@pytest.fixture
def write(tmp_path):
    """write(text, name) saves a file in the test's folder and gives its path."""

    def save(text, name="notes.claims.toml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    return save


@pytest.fixture
def command(capsys, monkeypatch):
    """command("verify", path) runs mm1sym's command line in this process, and gives its status, out and err."""
    from mm1sym.cli import main

    monkeypatch.delenv("GITHUB_ACTIONS", raising=False)
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)

    def run(*words):
        capsys.readouterr()
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
