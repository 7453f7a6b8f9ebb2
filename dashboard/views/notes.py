"""A watched run's notes."""

from .watched import Watched


def notes_so_far(run: Watched) -> list[str]:
    """Return the notes made, and those that the run would make if it ended with the last day that is over."""
    model = run.model
    return model.notes + (model.usage.notes(model.accounts.summary, so_far=True) if model.running else [])
