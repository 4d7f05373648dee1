"""Defines points and outlines in the plane, in mm, with x to the right and y up."""

from typing import NamedTuple

LOWER_LEFT, UPPER_LEFT = "lower-left", "upper-left"


class Point(NamedTuple):
    x: float
    y: float


Outline = tuple[Point, ...]  # the corners, counterclockwise
ORIGIN = Point(0.0, 0.0)


def rectangle(width: float, height: float, lower_left: Point = ORIGIN) -> Outline:
    left, bottom = lower_left
    right, top = left + width, bottom + height
    return Point(left, bottom), Point(right, bottom), Point(right, top), Point(left, top)


def truncated(a: float, b: float, cut: float, corners: str | None) -> Outline:
    """Returns a rectangle less two opposite corners, each a right triangle with legs `cut`."""
    if not cut:
        return rectangle(a, b)
    points: tuple[tuple[float, float], ...]
    if corners == LOWER_LEFT:
        points = (cut, 0), (a, 0), (a, b - cut), (a - cut, b), (0, b), (0, cut)
    else:
        points = (0, 0), (a - cut, 0), (a, cut), (a, b), (cut, b), (0, b - cut)
    return tuple(Point(float(x), float(y)) for x, y in points)


def middle(outline: Outline) -> Point:
    """Returns the middle of a rectangle."""
    (left, bottom), _, (right, top), _ = outline
    return Point((left + right) / 2, (bottom + top) / 2)


def sides_of(outline: Outline) -> tuple[float, float]:
    """Returns the width and the height of a rectangle."""
    (left, bottom), _, (right, top), _ = outline
    return right - left, top - bottom


def centred(centre: Point, width: float, height: float) -> Outline:
    """Returns the rectangle of this size about a point."""
    return rectangle(width, height, Point(centre.x - width / 2, centre.y - height / 2))
