"""What stands in for a number that a table must not show."""

WITHHELD = "*"


class Hidden(float):
    """It is always 1, so the real number can't reach a page by any path."""

    __slots__ = ("mark",)
    mark: str

    def __new__(cls, mark: str = WITHHELD) -> "Hidden":
        hidden = super().__new__(cls, 1.0)
        hidden.mark = mark
        return hidden

    def _combined(self, _other: object) -> "Hidden":
        return Hidden()

    __add__ = __radd__ = __sub__ = __rsub__ = _combined


def is_hidden(*values: float) -> bool:
    return Hidden in map(type, values)
