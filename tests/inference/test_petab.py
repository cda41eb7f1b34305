import pandas as pd
import pytest

import zoo
from helpers import OBSERVATIONS, python

LINT = """
import petab.v1 as petab
problem = petab.Problem.from_yaml({!r})
print(petab.lint_problem(problem), len(problem.measurement_df), *problem.x_free_ids)
"""


def test_the_linter_accepts_every_kind_of_prior(tmp_path):
    priors = {"nu": (0, 5), "k": ("loguniform", 0.1, 9), "S": ("normal", 3, 1, 0, 9)}
    path = zoo.export_petab(zoo.load("g_sir"), OBSERVATIONS, priors, tmp_path)
    assert python(LINT.format(str(path))).strip() == "False 150 nu k initial_S noise_sd"


@pytest.mark.parametrize(("noise", "levels"), [("each", 2), (0.1, 0)])
def test_the_linter_accepts_conditions_and_gaps(tmp_path, sir, noise, levels):
    data = pd.DataFrame(
        {"a": [1, 1, 2], "I(0)": 0.1, "time": [1, 2, 1], "S": [1, None, 2], "I": [3, 4, 5]}
    )
    path = zoo.export_petab(sir, data, {"k": (0, 5)}, tmp_path, noise=noise)
    errors, count, *free = python(LINT.format(str(path))).split()
    assert (errors, count, len(free)) == ("False", "5", 1 + levels)
