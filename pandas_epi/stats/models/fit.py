"""A fitted likelihood: its coefficients and their covariance, separation, profiles and tests."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import GREATER, LESS, Inference, Test, adjusted_wald, chi_square_test
from pandas_epi.stats.influence import Refitted, Sampling, covariance
from pandas_epi.stats.leverage import Leverage, effective_clusters
from pandas_epi.stats.models import profiles, sandwich
from pandas_epi.stats.models.basis import far_rows, split_space, standardize
from pandas_epi.stats.models.correlated import Solution, WorkingCorrelation, solve_equations
from pandas_epi.stats.models.newton import Evaluation, Likelihood, Maximum, maximize, solve
from pandas_epi.stats.roots import find_root


class Fit:
    # The likelihood that is maximised, and the same without any penalty.
    likelihood: Likelihood
    plain: Likelihood
    runaway: Floats
    # A survey's.
    design_dof: float | None = None
    # Those of a covariance that was estimated from clusters or a survey, for Wald's F.
    covariance_dof: float | None = None
    # [replicate, coefficient], in a survey that has replicates.
    refits: Floats | None = None
    # Those of t, where limits are from it.
    limits_dof: float | None = None
    # With a working correlation, the solution of the estimating equations.
    correlated: Solution | None = None
    # Where limits are Satterthwaite's, how much of the fit each cluster holds.
    leverage: Leverage | None = None

    def __init__(self, x: Floats, likelihood: Callable[[Floats], Likelihood], has_intercept: bool) -> None:
        """This overwrites ``x``."""
        far = far_rows(x)
        if far is None or not self._fits_without(far, x, likelihood, has_intercept):
            z, self.basis = standardize(x, has_intercept)
            self.plain = self.likelihood = likelihood(z)
            self.maximum = maximize(self.plain, self.plain.start())
        self._settle(self.maximum.at)

    def _settle(self, at: Evaluation) -> None:
        """``at`` is the plain likelihood at the maximum."""
        self.gamma, self.rank, self.at = self.maximum.gamma, len(self.maximum.gamma), at
        self.residual, self.variance = self.plain.residuals(self.gamma)
        self._invert()

    def _invert(self, directions: tuple[Floats, Floats] | None = None) -> None:
        finite, self.runaway = directions or self.directions()
        self.bread = (
            finite @ solve(finite.T @ self.at.information @ finite, finite.T)
            if finite.size
            else 0 * self.at.information
        )
        self.spread = self.bread

    def directions(self) -> tuple[Floats, Floats]:
        """Those in which the maximum is finite, and those in which the likelihood rises for ever: separation."""
        # Rows that the fit predicts perfectly carry no information, so the others must determine each direction.
        bound = 1e3 * self.maximum.resolution
        if (perfect := self.variance < bound).any():
            perfect &= np.abs(self.residual) < bound
        if perfect.any():
            return split_space(self.plain.varying(~perfect))
        return np.eye(self.rank), np.zeros((self.rank, 0))

    def _directions_by_information(self, reach: Callable[[Floats], float]) -> tuple[Floats, Floats]:
        """As `directions`, where a row can be predicted perfectly in one respect and still inform in another.

        ``reach`` says how far a change in the coefficients moves the linear predictors.
        """
        everywhere = np.eye(self.rank)
        # Toward a maximum at infinity, Newton's steps never shrink.
        if not (self.rank and reach(solve(self.at.information, self.at.score)) > 0.01):
            return everywhere, everywhere[:, :0]
        values, axes = np.linalg.eigh(self.at.information)
        is_flat = values < 1e3 * self.maximum.resolution * np.array([reach(axis) for axis in axes.T]) ** 2
        return axes[:, ~is_flat], axes[:, is_flat]

    def _fits_without(
        self, far: Mask, x: Floats, likelihood: Callable[[Floats], Likelihood], has_intercept: bool
    ) -> bool:
        """Work on the scale of the other rows, if their fit predicts the far ones perfectly."""
        _, basis = standardize(x[:, ~far], has_intercept)
        z = basis.transform.T @ x
        near = z.copy()
        near[int(has_intercept) :, far] = 0
        tamed, whole = likelihood(near), likelihood(z)
        start = maximize(tamed, tamed.start()).gamma
        if not basis.kept.all() or not np.abs(np.array(whole.residuals(start))[:, far]).max() < 1e-30:
            return False
        self.basis, self.plain = basis, whole
        self.likelihood = whole
        self.maximum = maximize(whole, start)
        return True

    def scores(self) -> Floats:
        """``[coefficient, row]``: each row's influence on the score."""
        if self.correlated:
            return self.correlated.z * self.correlated.residual
        return self.plain.z * self.residual

    def baseline_scores(self) -> Floats:
        """``[baseline, row]``: the same, with a variance of 1, for what is fitted in place of an intercept."""
        return np.zeros((0, self.residual.shape[-1]))

    def information_along(self, directions: Floats) -> Floats:
        """``[direction, row]``. A direction has a value for each coefficient, and may go on to the baselines."""
        if self.correlated:
            return (directions @ self.correlated.z) ** 2
        return self.plain.information_along(directions, self.gamma, self.variance)

    def effective_clusters(self, clusters: Ints) -> Floats:
        """For each coefficient."""
        return effective_clusters(self.information_along(self.basis.transform @ self.bread), clusters)

    def correlate(self, working: WorkingCorrelation) -> None:
        """Move to the solution of the estimating equations. What separation sent off stays where it is."""
        finite = split_space(self.runaway)[1]
        self.correlated = solve_equations(self.plain, self.maximum, finite, working)
        self.maximum = self.correlated.maximum
        self.gamma, self.at = self.maximum.gamma, self.maximum.at
        self.residual, self.variance = self.plain.residuals(self.gamma)
        self._invert((finite, self.runaway))

    def score_covariance(self, sampling: Sampling) -> Floats:
        return covariance(self.scores(), sampling)

    def information_on(self, rows: Mask) -> tuple[Floats, float]:
        """What an indicator of these rows would add to the information: beside each coefficient, and for itself."""
        return self.plain.z[:, rows] @ self.variance[rows], float(self.variance[rows].sum())

    def cluster_dispersion(self, clusters: Ints, rows: Mask) -> float:
        """How many times its model variance the clusters at ``rows`` should have; NaN if that can't be told."""
        if self.correlated:
            return np.nan
        return sandwich.cluster_dispersion(self.residual, self.variance, clusters, rows)

    def allow_for(self, sampling: Sampling, score_covariance: Callable[[], Floats]) -> Mask:
        """Take the errors and degrees of freedom from the sampling, in place of the likelihood's.

        Gives the coefficients that have no variance: those that some replicate leaves without a finite estimate,
        and with Satterthwaite's limits those that one cluster alone determines.
        """
        lost = [np.zeros((self.rank, 0))]

        def refit(ratios: Floats) -> Floats:
            axes = self._unit_axes
            found = maximize(self.plain.reweighted(ratios), self.gamma, axes)
            left, directions = np.linalg.eigh(np.nan_to_num(axes.T @ found.at.information @ axes))
            lost.append(axes @ directions[:, (left < 1e-6) | (not found.converged)])
            return found.gamma

        variation = sampling.variation(lambda: self.bread @ score_covariance() @ self.bread, refit)
        self.spread = variation.covariance(self.gamma)
        self.refits = variation.values if isinstance(variation, Refitted) else None
        self.covariance_dof = None if sampling.is_independent else float(sampling.dof()[0])
        self.design_dof, self.limits_dof = sampling.design_dof, sampling.limits_dof(self.limits_dof)
        mapped, unknown = self.basis.transform, split_space(np.hstack(lost), 1e-5)[0]
        if self.leverage:
            # Predictions are too many to have their own, so they take the fewest of any coefficient.
            each = np.asarray(self.dof_of(np.eye(len(mapped))))
            self.limits_dof = float(np.fmin.reduce(each, initial=self.covariance_dof))
            return self.leverage.misses(self._on_leverage_axes(mapped))
        return np.linalg.norm(mapped @ unknown, axis=1) > 1e-5 * np.linalg.norm(mapped, axis=1)

    def enlarged_score_covariance(self, clusters: Ints) -> Floats:
        """Bell and McCaffrey's, in place of `score_covariance`. Limits and tests then take Satterthwaite's dof."""
        axes, baselines = self._unit_axes, self.baseline_scores()
        if not (axes.size and np.isfinite(axes).all() and np.isfinite(self.gamma).all()):
            return np.full((self.rank, self.rank), np.nan)
        _, clusters = np.unique(clusters, return_inverse=True)
        wider = scipy.linalg.block_diag(axes.T, np.eye(len(baselines)))
        self.leverage = Leverage.of(self.information_along, wider, clusters)
        scores = np.vstack([axes.T @ self.scores(), baselines])
        enlarged = self.leverage.enlarged(np.transpose([np.bincount(clusters, each) for each in scores]))
        whole = enlarged[:, : axes.shape[1]] @ axes.T @ self.at.information
        return whole.T @ whole

    def _on_leverage_axes(self, mapped: Floats) -> Floats:
        assert self.leverage
        found = mapped @ self._unit_axes
        return np.pad(found, [(0, 0), (0, self.leverage.values.shape[1] - found.shape[1])])

    def movement(self, column: int) -> Floats:
        """Each row's influence on a coefficient; or, with replicates, its change in each."""
        row = self.basis.transform[column]
        return row @ self.bread @ self.scores() if self.refits is None else (self.refits - self.gamma) @ row

    def dof_of(self, contrasts: Floats) -> Floats | float | None:
        """Those of t for each combination of the coefficients, or None for normal limits."""
        if not self.leverage:
            return self.limits_dof
        rows = self._on_leverage_axes(contrasts @ self.basis.transform)
        return np.array([self.leverage.dof(row[None]) for row in rows])

    @cached_property
    def _unit_axes(self) -> Floats:
        """The finite directions, as axes on which the information is the identity."""
        finite = split_space(self.runaway)[1]
        values, vectors = np.linalg.eigh(finite.T @ self.at.information @ finite)
        return finite @ vectors / np.sqrt(values)

    @cached_property
    def is_separated(self) -> Mask:
        if not self.runaway.size:
            return np.zeros(len(self.basis.kept), dtype=bool)
        return self.basis.kept & ~self._is_finite(self.basis.transform)

    @cached_property
    def is_regular(self) -> bool:
        """Whether every coefficient has a finite estimate of its own."""
        return self.rank == len(self.basis.kept) and not self.runaway.size

    @cached_property
    def covariance(self) -> Floats:
        known = np.where(self.basis.kept & ~self.is_separated, 1.0, np.nan)
        return self.basis.transform @ self.spread @ self.basis.transform.T * np.outer(known, known)

    @property
    def coefficients(self) -> Floats:
        """NaN where a column was dropped or is separated."""
        return np.where(self.basis.kept & ~self.is_separated, self.basis.transform @ self.gamma, np.nan)

    def combine(self, contrasts: Floats) -> tuple[Floats, Floats, Mask]:
        """Linear combinations of the coefficients, their variances, and which are finite.

        One that the design can't estimate is NaN. One that separation sends off is left where the search
        stopped, far out.
        """
        mapped = contrasts @ self.basis.transform
        estimable, finite = self.basis.can_estimate(contrasts), self._is_finite(mapped)
        variance = ((mapped @ self.spread) * mapped).sum(axis=1)
        return (
            np.where(estimable, mapped @ self.gamma, np.nan),
            np.where(estimable & finite, variance, np.nan),
            finite,
        )

    def escape(self, column: int, check: bool) -> float:
        """Where a separated coefficient goes: to ±∞, or with ``check`` to NaN if the fit is as good without it."""
        row = self.basis.transform[column]
        if check and self.drop(self.holding([column], [0.0])) < 1e-5:
            return np.nan
        return float(np.copysign(np.inf, row @ self.runaway @ self.runaway.T @ self.gamma))

    def holding(self, columns: list[int] | Ints, values: list[float] | Floats) -> Maximum:
        """The best fit with some coefficients held at given values."""
        return self._constrained(self.basis.transform[columns], values)

    def _constrained(self, rows: Floats, values: list[float] | Floats) -> Maximum:
        lengths = np.linalg.norm(rows, axis=1)
        rows, targets = rows / lengths[:, None], np.asarray(values) / lengths
        start, metric = (
            (self.likelihood.start(), np.eye(self.rank)) if self.runaway.size else (self.gamma, self.bread)
        )
        # Moving along the covariance lands near the constrained maximum.
        axes, triangle = np.linalg.qr(rows.T)
        gap = np.linalg.solve(triangle.T, targets - rows @ start)
        start = start + metric @ axes @ np.linalg.solve(axes.T @ metric @ axes, gap)
        return self.likelihood.highest(start, split_space(axes)[1])

    def drop(self, held: Maximum) -> float:
        """Twice the log-likelihood lost."""
        return max(2 * (self.maximum.at.log_likelihood - held.at.log_likelihood), 0.0)

    def profile_slope(self, column: int, value: float) -> float:
        """That of the profile log-likelihood, where a coefficient is held at this value."""
        row = self.basis.transform[column]
        return float(self.holding([column], [value]).at.score @ row / (row @ row))

    def profile(self, column: int, estimate: float, inference: Inference) -> tuple[float, float, float]:
        """A coefficient's likelihood-ratio limits, and the signed root of the statistic at the null.

        The limits and the null are on the coefficient's own scale.
        """

        def deviate(value: float) -> float:
            return float(np.sign(estimate - value) * np.sqrt(self.drop(self.holding([column], [value]))))

        finite, row = np.isfinite(estimate), self.basis.transform[column]
        # Firth's curvature is only approximate, and a separated fit has none in some direction.
        is_regular = finite and self.likelihood is self.plain and not self.runaway.size
        centre = estimate if finite else 0.0
        unit = (
            np.sqrt(self.covariance[column, column])
            if finite
            else np.linalg.norm(self.basis.transform[column])
        )
        limits = []
        for side in (GREATER, LESS):
            target, root = side * inference.critical, -side * np.inf
            is_wanted = inference.has_limit(side) and estimate != root
            found = (
                profiles.limit(self.plain, self.maximum, row, target) if is_wanted and is_regular else None
            )
            if found is not None:
                root = found
            elif is_wanted:

                def gap(steps: Floats, target: float = target) -> Floats:
                    # The inner search's own error would otherwise keep the outer one going.
                    return np.array([round(deviate(centre + unit * steps[0]) - target, 9)])

                root = centre + unit * find_root(gap, np.array([-target * finite]), np.ones(1), bound=1e4)[0]
            limits.append(float(root))
        null = inference.null
        drop = profiles.drop_at(self.plain, self.maximum, row, null) if is_regular else None
        return (
            limits[0],
            limits[1],
            deviate(null) if drop is None else float(np.sign(estimate - null) * np.sqrt(drop)),
        )

    def test(self, columns: Ints, method: str) -> tuple[float, int]:
        """The χ² that these coefficients are all zero, and its degrees of freedom."""
        rows = self.basis.testable(columns)
        if not len(rows):
            return np.nan, 0
        if method == "wald":
            axes = np.linalg.qr(rows.T)[0]
            spread, value = axes.T @ self.spread @ axes, axes.T @ self.gamma
            if (
                self.is_separated[columns].any()
                or not np.isfinite(spread).all()
                or np.linalg.cond(spread) > 1e12
            ):
                return np.nan, len(rows)
            return float(value @ solve(spread, value)), len(rows)
        held = self._constrained(rows, np.zeros(len(rows)))
        if method == "score":
            return float(
                held.at.score @ solve(self.plain.evaluate(held.gamma).information, held.at.score)
            ), len(rows)
        return self.drop(held), len(rows)

    def joint_test(self, statistic: Floats, dof: Floats, base: tuple[float, int] = (0.0, 0)) -> Test:
        """From what `test` gives. ``base`` is the same for terms that are out of the model on both sides."""
        if self.covariance_dof is None:
            return chi_square_test(statistic, dof)
        return adjusted_wald(statistic, dof, self.covariance_dof)

    def test_together(self, columns: Ints, method: str) -> Test:
        """The test that these coefficients are all zero."""
        statistic, dof = self.test(columns, method)
        if not (self.leverage and dof):
            return self.joint_test(np.array([statistic]), np.array([dof * 1.0]))
        below = self.leverage.dof(self._on_leverage_axes(self.basis.testable(columns)))
        return adjusted_wald(np.array([statistic]), np.array([dof * 1.0]), below)

    def _is_finite(self, mapped: Floats) -> Mask:
        return np.linalg.norm(mapped @ self.runaway, axis=1) <= 1e-7 * np.linalg.norm(mapped, axis=1)
