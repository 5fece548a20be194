"""Which lines a table of results has, and which labels tell them apart."""

import re
from collections.abc import Callable

from pandas_epi.report import cells
from pandas_epi.report.language.wording import KINDS, method_name
from pandas_epi.report.records import Record, key_of, known, original_name, varies
from pandas_epi.report.style import Style, capitalized
from pandas_epi.report.table import Cell, Column

Text = Callable[[Record], str]
Labels = dict[str, tuple[str, Text]]


class Sheet:
    def __init__(self, records: list[Record], by: list[str], style: Style, name_exposures: bool) -> None:
        records = cells.with_sizes(records)
        self.records, self.by, self.style = records, by, style
        self.first, self.name_exposures = records[0], name_exposures
        self.estimates = [record for record in records if not cells.is_test(record)]
        self.comparisons = [record for record in records if cells.is_comparison(record)]
        self.one_measure = len({cells.title(record, style) for record in records}) == 1
        self.only_comparisons = len(self.comparisons) == len(records)
        # One measure reads best as a row for each level, under a row for the reference.
        self.reference_rows = (
            self.only_comparisons
            and self.one_measure
            and not self.has("kind", "candidate", "stratum_ref", "basis", "model", "adjustment")
        )
        self.sample = [*by, "exposure", "outcome", "first", "second", "candidate", "n_missing"]
        self.several_samples = varies(records, *self.sample)
        self.missing_as_column = varies(records, *by, "n_missing")
        self.homogeneity_as_column = self.has("candidate") or (len(records) > 1 and not self.has("kind"))
        self.labels = self._choose_labels()
        self.lines = self._with_reference_rows()

    def has(self, *names: str) -> bool:
        return any(record[name] for record in self.records for name in names)

    def column(
        self, key: str, header: str, text: Text, on_reference: Text | None = None, spanner: str = ""
    ) -> Column:
        texts = [
            text(line) if "is_reference" not in line else on_reference(line) if on_reference else ""
            for line in self.lines
        ]
        made = [
            Cell(text, record=line if key == "estimate" else None)
            for text, line in zip(texts, self.lines, strict=True)
        ]
        return Column(key, header, made, spanner=spanner)

    def _choose_labels(self) -> Labels:
        records, style = self.records, self.style
        outer: Labels = {name: (style.name(original_name(name)), self._by_text(name)) for name in self.by}
        inner: Labels = {}
        named = [record for record in records if record["exposure"]]
        outcome: tuple[str, Text] = style.say("Outcome"), lambda r: cells.outcome_text(r, style)
        if varies(records, "outcome", "event", "nonevent", "first", "second"):
            outer["outcome"] = (style.say("Columns"), outcome[1]) if not self.has("outcome") else outcome
        if (
            named
            and not self.has("terms")
            and (self.name_exposures or varies(named, "exposure") or all(map(cells.is_overall, records)))
        ):
            header = style.say("Test" if cells.is_diagnostic(self.first) else "Exposure")
            outer["exposure"] = header, lambda r: style.name(r["exposure"])
        if self.has("candidate"):
            outer["candidate"] = style.say("Candidate"), lambda r: style.name(r["candidate"])
        if all(record["terms"] or record["term"] for record in records):
            return self._with_methods(outer | self._model_labels(), {})
        if all(record["kind"] in KINDS for record in records):
            header = ", ".join(style.name(self.first[name]) for name in ("first", "second"))
            return outer | {
                "kind": ("", lambda r: style.phrase(KINDS[r["kind"]])),
                "level": (header, self._joint_text),
            }
        if not self.one_measure:
            outer["measure"] = (
                style.say("Measure" if self.estimates else "Test"),
                lambda r: cells.title(r, style),
            )

        levelled = [
            r for r in records if r["level"] and not cells.is_overall(r) and not cells.is_diagnostic(r)
        ]
        if (
            self.reference_rows
            or self.has("adjustment")
            or (self.name_exposures and levelled)
            or varies(levelled, "exposure", "level", "reference")
        ):
            header = (
                style.say("Level") if "exposure" in outer or not named else style.name(named[0]["exposure"])
            )
            inner["level"] = (
                header,
                lambda r: cells.level_text(r, style, versus=not self.reference_rows and not r["adjustment"]),
            )
        if self.has("kind", "stratum"):
            header = ", ".join(style.names(self.first["strata"]))
            inner["stratum"] = (
                style.say("Stratum") if varies(records, "strata") else header,
                self._stratum_text,
            )

        if not (outer or inner or self.has("first")) and not self._with_methods({}, {}):
            versus: tuple[str, Text] = (
                style.name(self.first["exposure"]),
                lambda r: cells.level_text(r, style, True),
            )
            return {"level": versus} if levelled else {"outcome": outcome}
        return self._with_methods(outer, inner)

    def _model_labels(self) -> Labels:
        records, style = self.records, self.style
        labels: Labels = {}
        if self.has("role"):
            labels["role"] = style.say("Role"), lambda r: style.phrase(capitalized(r["role"]))
        if self.has("action"):
            labels["action"] = (
                style.say("Step"),
                lambda r: f"{style.count(r['step'])}. {style.phrase(r['action'])}",
            )
        if self.has("term") or varies(records, "terms") or known(self.first["log_likelihood"]):
            if self.has("term") and varies(records, "terms", "model"):
                models = list(dict.fromkeys(key_of(record, ("terms", "model")) for record in records))
                labels["model"] = (
                    style.say("Model"),
                    lambda r: str(models.index(key_of(r, ("terms", "model"))) + 1),
                )
            header = style.say("Term" if self.has("term") else "Terms")
            labels["exposure"] = header, lambda r: cells.term_text(r, style) or style.say("None")
        if self.has("level"):
            labels["level"] = (
                style.say("Level"),
                lambda r: cells.level_text(r, style, r["term"] == "contrast"),
            )
        return labels

    def _with_methods(self, outer: Labels, inner: Labels) -> Labels:
        """Rows that would still look alike are told apart by how they were computed."""
        records, style = self.records, self.style

        def n_distinct(labels: Labels) -> int:
            return len({tuple(text(record) for _, text in labels.values()) for record in records})

        extras: Labels = {
            "adjusted_for": (style.say("Adjusted for"), lambda r: ", ".join(style.names(r["adjusted_for"]))),
            "strata": (
                style.say("Adjusted for"),
                lambda r: ", ".join(style.names(r["strata"])) or style.say("Crude"),
            ),
            "weighting": (style.say("Weights"), lambda r: style.phrase(r["weighting"])),
            "method": (style.say("Method"), lambda r: style.phrase(method_name(r["method"]))),
        }
        for key, extra in extras.items():
            if n_distinct(outer | inner | {key: extra}) > n_distinct(outer | inner):
                outer[key] = extra
        return outer | inner

    def _by_text(self, name: str) -> Text:
        style = self.style
        return lambda record: (
            style.level(original_name(name), record[name]) if record[name] else style.say("All")
        )

    def _joint_text(self, record: Record) -> str:
        style, columns = self.style, f"{record['first']}, {record['second']}"
        level, reference = (style.stratum(columns, record[name]) for name in ("level", "reference"))
        if record["kind"] == "within":
            # The half that both labels share is said once, as what the comparison is within.
            names = [style.name(record[name]) for name in ("first", "second")]
            template = "{column}: {level} vs {reference}, at {within}"
            for at in (found.start() for found in re.finditer(", ", level)):
                one, two = level[:at], level[at + 2 :]
                if reference.endswith(f", {two}"):
                    return style.say(
                        template, column=names[0], level=one, reference=reference[: -len(two) - 2], within=two
                    )
                if reference.startswith(f"{one}, "):
                    return style.say(
                        template, column=names[1], level=two, reference=reference[at + 2 :], within=one
                    )
        return level if record["kind"] == "joint" else cells.title(record, style)

    def _stratum_text(self, record: Record) -> str:
        style = self.style
        stratum, earlier = (
            style.stratum(record["strata"], record[name]) for name in ("stratum", "stratum_ref")
        )
        if record["stratum_ref"]:
            return style.say("{level} vs {reference}", level=stratum, reference=earlier)
        return (
            stratum if record["stratum"] else style.say("Adjusted" if cells.is_adjusted(record) else "Crude")
        )

    def _with_reference_rows(self) -> list[Record]:
        lines: list[Record] = []
        previous = None
        for record in self.records:
            labels = [text(record) for key, (_, text) in self.labels.items() if key != "level"]
            block = (labels, key_of(record, ("reference", "events_ref", "total_ref", "time_ref")))
            # A model's yes/no term has no reference row of its own.
            is_binary = (
                record["term"]
                and not record["comparison"]
                and (record["total_ref"] > 0 or record["time_ref"] > 0)
            )
            lacks_row = (
                is_binary
                and record["level"] != record["reference"]
                and not (previous and previous[0] == labels)
            )
            if (self.reference_rows and block != previous) or lacks_row:
                counts = {name: record[f"{name}_ref"] for name in ("events", "total", "time")}
                lines.append(record | counts | {"level": record["reference"], "is_reference": True})
            lines.append(record)
            previous = block
        return lines
