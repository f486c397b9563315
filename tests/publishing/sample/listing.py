"""Source for the sample book's listing."""


def unlisted():
    return 0


def line(slope, t):
    """The height of a line through the origin."""
    return slope * t
