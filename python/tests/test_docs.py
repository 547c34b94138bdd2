import re
import sys
from pathlib import Path

import pytest
from support import ROOT, run

PAGES = {page.name: page.read_text(encoding="utf8") for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}
# Blocks marked "python fragment" are not whole programs.
SAMPLES = {
    f"{name}:{text.count(chr(10), 0, found.start()) + 1}": found[1]
    for name, text in PAGES.items()
    for found in re.finditer(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
}


@pytest.mark.parametrize("place", SAMPLES)
def test_the_sample_runs(place):
    Path("sample.py").write_text(SAMPLES[place], encoding="utf8")
    run(sys.executable, "sample.py")


def test_the_manual_explains_every_code():
    source = "".join(file.read_text(encoding="utf8") for file in (ROOT / "python/linkwork").rglob("*.py"))
    codes = set(re.findall(r'Error\(\s*"([A-Z_]+)"', source))
    assert len(codes) > 8
    assert {code for code in codes if not any(f"`{code}`" in text for text in PAGES.values())} == set()
