import re
from pathlib import Path

import pytest

PAGES = Path(__file__).parents[2] / "callbacks" / "pages"


@pytest.mark.parametrize("path", sorted(PAGES.glob("[a-z]*")), ids=lambda path: path.stem)
def test_a_pages_callbacks_draw_with_that_pages_parts_only(path):
    code = "".join(file.read_text("utf-8") for file in [*path.glob("*.py")] or [path])
    assert set(re.findall(r"from components\.pages\.(\w+)", code)) == {path.stem}
