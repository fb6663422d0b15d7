"""What the package raises and warns of."""


class InputError(ValueError):
    """An argument is at fault. The message is the one that the program gives."""


class SolverError(RuntimeError):
    """The solver could establish nothing of what was asked."""


class Interrupted(RuntimeError):
    """Ctrl-C has stopped a computation in another thread than the main one."""


class NothingToDraw(ValueError):
    """The results do not hold what the figure shows."""


class FormulaWarning(UserWarning):
    """The formula could be meant in another way than it was read."""


class AccuracyWarning(UserWarning):
    """A slice or a metric does not meet the tolerance, or a fit is in doubt."""
