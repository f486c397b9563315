import pytest

from scmip_lib import InputError
from scmip_lib.teaching import check, checking
from scmip_lib.teaching.checking import Wrong, checker, checker_names

REAL_CHECKERS = checker_names()


@pytest.fixture(autouse=True)
def exercise(monkeypatch):
    monkeypatch.setattr(checking, "_CHECKERS", dict(checking._CHECKERS))

    @checker("halve")
    def halve(answer):
        if abs(answer(4) - 2) > 0:
            raise Wrong("Half of <b>4 is 2.")
        return "Right on 4."


def blank(*arguments, **options):
    """A starter."""
    ...


def half_done(t):
    factor = ...
    return factor * t


def forgets_to_return(t):
    t /= 2


def divides_by_zero(t):
    return t / (t - 4)


def test_a_right_answer_passes(displayed):
    verdict = check("halve", lambda t: t / 2)
    assert (verdict.passed, verdict.message) == (True, "Right on 4.")
    assert displayed[0].text == "✓ Passed. Right on 4."


def test_a_wrong_answer_gets_the_checkers_words_as_text(displayed):
    assert not check("halve", lambda t: t).passed
    assert displayed[0].text == "✗ Not yet. Half of <b>4 is 2."


@pytest.mark.parametrize(
    "answer, feedback",
    [
        (..., "not finished"),
        (blank, "not finished"),
        (half_done, "not finished"),
        (forgets_to_return, "forgets_to_return(4) returned None"),
        (divides_by_zero, "divides_by_zero(4) raised ZeroDivisionError"),
        (divides_by_zero, "The line was: return t / (t - 4)"),
        (lambda t: "two", "returned 'two', which has the wrong form"),
        (lambda: 2, "takes 0 positional arguments"),
        (2, "could not use 2"),
    ],
)
def test_a_broken_answer_gets_feedback_and_no_traceback(answer, feedback):
    verdict = check("halve", answer)
    assert not verdict.passed
    assert feedback in verdict.message


def test_only_a_rejected_answer_stops_the_books_build(building):
    assert check("halve", lambda t: t / 2).passed
    with pytest.raises(AssertionError, match="rejects the book's solution: Half of"):
        check("halve", lambda t: t)


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'halve'"):
        check("halvee", blank)


def test_two_modules_cannot_share_a_name():
    with pytest.raises(InputError, match="already has a checker"):
        checker("halve")(pytest.approx)


@pytest.mark.parametrize("name", REAL_CHECKERS)
def test_no_checker_of_the_book_accepts_nonsense(name):
    assert not check(name, lambda *arguments, **options: "nonsense").passed
