"""A well-conditioned stand-in for a design matrix, and the columns that it can't tell apart."""

from dataclasses import dataclass

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask

# The least eigenvalue that leaves standard errors about eleven digits, without making the columns orthogonal.
WELL_CONDITIONED = 1e-4
_COLLINEAR = 1e-11
_FAR = 1e5


@dataclass(frozen=True)
class Basis:
    """Coefficients are ``transform @ gamma``, for the coefficients gamma of the stand-in."""

    transform: Floats
    kept: Mask
    # From the centred and scaled columns' coefficients to the design's own.
    scaling: Floats
    # A column for each one dropped: the mix of centred and scaled columns that is zero.
    aliases: Floats

    def can_estimate(self, contrasts: Floats) -> Mask:
        scaled = contrasts @ self.scaling
        return (np.abs(scaled @ self.aliases) <= 1e-7 * np.linalg.norm(scaled, axis=1)[:, None]).all(axis=1)

    def testable(self, columns: Ints) -> Floats:
        """The functions of gamma that are zero without these columns, given that collinear ones can stand in."""
        rows = self.transform[columns] / np.diag(self.scaling)[columns, None]
        return split_space(self.aliases[columns], 1e-7)[1].T @ rows

    def repeated(self, equations: int, own: int) -> "Basis":
        """For the same design in each of several equations, followed by ``own`` parameters that need no scaling."""

        def blocks(matrix: Floats, last: Floats) -> Floats:
            return scipy.linalg.block_diag(*[matrix] * equations, last)

        return Basis(
            blocks(self.transform, np.eye(own)),
            np.append(np.tile(self.kept, equations), np.ones(own, dtype=bool)),
            blocks(self.scaling, np.eye(own)),
            blocks(self.aliases, np.zeros((own, 0))),
        )

    def among(self, is_fitted: Mask) -> "Basis":
        """For a longer list of parameters, of which these are the ones marked. The others count as dropped."""
        eye = np.eye(len(is_fitted))
        own, others = eye[:, is_fitted], eye[:, ~is_fitted]
        dropped = np.append(np.flatnonzero(is_fitted)[~self.kept], np.flatnonzero(~is_fitted))
        return Basis(
            own @ self.transform,
            own @ self.kept > 0,
            own @ self.scaling @ own.T + others @ others.T,
            np.hstack([own @ self.aliases, others])[:, np.argsort(dropped)],
        )


def row_blocks(z: Floats, length: int | None = None) -> list[slice]:
    """Blocks that stay in the cache, and that BLAS multiplies with its fast kernel for small matrices."""
    step = min(max(1_000_000 // (len(z) + 1) ** 2, 1000), 8192)
    return [slice(start, start + step) for start in range(0, z.shape[1] if length is None else length, step)]


def far_rows(x: Floats) -> Mask | None:
    """The rows, if any, with a value so far out that scaling by it would leave the others no digits."""
    sample = np.sort(x[:, :: x.shape[1] // 500 + 1], axis=1)
    low, high = (sample[:, int(share * (sample.shape[1] - 1))] for share in (0.1, 0.9))
    far = None
    for column in np.flatnonzero(high > low):
        reach, values = _FAR * (high[column] - low[column]), x[column]
        # No value is larger than the root of the sum of squares, which is quicker to find than the extremes.
        if np.sqrt(values @ values) + abs(low[column]) < reach:
            continue
        if values.max() > high[column] + reach or values.min() < low[column] - reach:
            own = np.abs(values - low[column]) > reach
            far = own if far is None else far | own
    return far


def standardize(x: Floats, has_intercept: bool) -> tuple[Floats, Basis]:
    """The stand-in, which overwrites ``x``. Of collinear columns, the later ones are dropped."""
    size, rows = x.shape
    scaling = np.eye(size)
    if has_intercept:
        # A value from the data, unlike a mean, turns a constant column into exact zeros.
        sample = np.sort(x[1:, :: rows // 500 + 1], axis=1)
        scaling[0, 1:] = -sample[:, sample.shape[1] // 2]
    squares, shift, blocks = np.zeros(size), (scaling - np.eye(size)).sum(axis=0)[:, None], row_blocks(x)
    for block in blocks:
        moved = x[:, block]
        moved += shift
        squares += np.einsum("ij,ij->i", moved, moved)
    spread = np.where(squares > 0, np.sqrt(squares / rows), 1.0)
    x *= (1 / spread)[:, None]
    scaling /= spread
    # More rows can only raise the least eigenvalue, so a few of them often settle it.
    for some in (blocks[::16], blocks):
        gram = sum(x[:, block].copy() @ x[:, block].T for block in some) / rows
        if size == 0 or np.linalg.eigvalsh(gram)[0] > WELL_CONDITIONED:
            return x, Basis(scaling, np.ones(size, dtype=bool), scaling, np.zeros((size, 0)))

    # The Gram matrix squares the condition number, so doubtful designs are factorised instead.
    triangle = np.linalg.qr(x.T, mode="r") / np.sqrt(rows)
    kept, axes = np.zeros(size, dtype=bool), np.zeros((len(triangle), 0))
    for column in range(size):
        rest = triangle[:, column]
        for _ in range(2):
            rest = rest - axes @ (axes.T @ rest)
        if np.linalg.norm(rest) > _COLLINEAR:
            kept[column], axes = True, np.column_stack([axes, rest / np.linalg.norm(rest)])
    inverse = np.zeros((size, kept.sum()))
    inverse[kept] = np.linalg.inv(np.triu(axes.T @ triangle[:, kept]))
    aliases = np.eye(size)[:, ~kept] - inverse @ axes.T @ triangle[:, ~kept]
    return inverse.T @ x, Basis(scaling @ inverse, kept, scaling, aliases / np.linalg.norm(aliases, axis=0))


def split_space(vectors: Floats, tolerance: float = 1e-9) -> tuple[Floats, Floats]:
    """Orthonormal bases of the space that the columns span, and of the rest."""
    if vectors.shape[1] > len(vectors):
        vectors = np.transpose(np.linalg.qr(vectors.T, mode="r"))
    if not vectors.size:
        return np.zeros((len(vectors), 0)), np.eye(len(vectors))
    axes, lengths, _ = np.linalg.svd(vectors)
    rank = int((lengths > tolerance * max(lengths[0], 1e-3)).sum())
    return axes[:, :rank], axes[:, rank:]
