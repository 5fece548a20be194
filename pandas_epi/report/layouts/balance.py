"""The layout of covariates' balance."""

from pandas_epi.report.layouts import labels
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label, of_columns
from pandas_epi.report.rows import varies
from pandas_epi.report.table import Column


class Balance(Estimates):
    def outer_labels(self) -> list[Label]:
        style, found = self.style, self.sample_labels()
        if varies(self.rows, "exposure"):
            found.append(
                Label(
                    "arms",
                    style.say("Exposure"),
                    of_columns("exposure"),
                    lambda row: style.name(row.exposure),
                )
            )
        if varies(self.rows, "target_population"):
            found.append(labels.target(style))
        return [*found, labels.subject(style.say("Covariate"), style)]

    def inner_labels(self) -> list[Label]:
        return [labels.level(self.style.say("Level"), self.style)]

    def count_columns(self) -> list[Column]:
        return []
