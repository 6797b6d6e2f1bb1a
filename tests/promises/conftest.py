import pytest


@pytest.fixture(scope="module", autouse=True)
def own_folder(tmp_path_factory):
    """Some samples write the files that they read."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("promises"))
        yield
