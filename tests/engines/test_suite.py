"""The SBML Test Suite's time courses, at the suite's own tolerances."""

import re

import pytest

import suites
import zoo


def feature_refused(path):
    text = "".join(file.read_text() for file in path.parent.glob(f"*{path.name[-9:]}"))
    if "symbols/delay" in text:
        return "delay"
    if re.search(r'fast\s*=\s*"true"', text):
        return "fast"
    sources = re.findall(r'comp:source="([^"]+)"', text)
    return next((name for name in sources if not (path.parent / name).exists()), None)


@pytest.mark.parametrize("path", suites.outside("sbml-semantic/*/*-sbml-l?v?.xml"))
def test_case_passes_or_is_refused_by_name(path):
    feature = feature_refused(path)
    if feature is None:
        assert suites.passes_semantic_case(path)
    else:
        with pytest.raises(zoo.ZooError, match=feature):
            zoo.load(path)
