import numpy as np
import pytest
from scipy.stats import gmean

from scmip_lib.teaching import check


def test_the_geometric_mean_passes():
    assert check("mean_speedup", lambda old, new: gmean(old / new)).passed


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda old, new: gmean(new / old), "old time over the new"),
        (lambda old, new: np.mean(old / new), "cancel"),
        (lambda old, new: old.sum() / new.sum(), "cancel"),
        (lambda old, new: np.prod(old / new), "m-th root"),
        (lambda old, new: np.prod(old / new) ** (1 / len(old)), "overflowed"),
    ],
)
def test_other_averages_are_explained(answer, words):
    verdict = check("mean_speedup", answer)
    assert not verdict.passed and words in verdict.message
