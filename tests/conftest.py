import os
import tempfile
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

# Set before the engine loads, and inherited by the servers and commands that tests start.
_cache_folder = tempfile.TemporaryDirectory(prefix="hcr-tests-", ignore_cleanup_errors=True)
os.environ["HCR_CACHE_DIR"] = _cache_folder.name
os.environ["HCR_ROOMS_DIR"] = os.path.join(_cache_folder.name, "rooms")


@pytest.fixture(scope="session")
def shared():
    """The folder of published results and real data files, which the project may not ship."""
    if not SHARED.is_dir():
        pytest.skip("the reference material (../shared) is not beside this checkout")
    return SHARED
