"""Running chapters with papermill, and building the site."""


class BuildError(Exception):
    """A chapter or the site failed to build."""
