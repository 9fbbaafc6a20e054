import pytest
from serving import served


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """With the usual limits, two grammars and two presets."""
    folder = tmp_path_factory.mktemp("served")
    (folder / "codes.tsv").write_text("KGX\tkings cross\n")
    (folder / "pets.tsv").write_text("cat\tdog\n")
    grammars = ("--grammar", folder / "codes.tsv", "--grammar", folder / "pets.tsv")
    with served(*grammars, "--preset", "default", "--preset", "chatr") as running:
        yield running


@pytest.fixture(scope="session")
def guarded(server):
    """With a token and tight limits. The other server's pages may call it."""
    limits = ("--max-characters", 400, "--max-seconds", 10)
    with served(*limits, "--log-text", "--allow-origin", f"{server.url}/", token="sesame") as running:
        yield running
