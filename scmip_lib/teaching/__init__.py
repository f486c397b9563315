"""The book's figures, explorers, quizzes and exercise checks, for a notebook and for the site."""

from scmip_lib.teaching.checking import check
from scmip_lib.teaching.explorers import Choice, Slider, explorer
from scmip_lib.teaching.figures import show
from scmip_lib.teaching.quizzes import quiz

__all__ = ["Choice", "Slider", "check", "explorer", "quiz", "show"]
