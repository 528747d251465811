"""What the package raises, and warns of."""


class ScceError(ValueError):
    """The data, the model or the config cannot be used."""


class ScceWarning(UserWarning):
    """The results may mislead, or some are missing."""
