"""Reports go through the real pandoc and pdfLaTeX, and users' text must come out as typed."""

import functools
import html
import os
import re
import shutil
import subprocess
import sys

import docx
import openpyxl
import pandas as pd
import pytest
import tabulate

import pandas_epi as pe
from tests.calls import CALLS, ONE_OF_EACH, cohort

AWKWARD = [
    *(
        "[18, 40)",
        "x|y",
        "*a*",
        "5% & up",
        "≥80",
        "<i>",
        "=SUM(A1)",
        "0.10",
        "Não",
        "_b_",
        "a_b",
        "$1 or $2",
        "#1",
    ),
    *(
        "a\\b",
        "{c}",
        "~d~",
        "e^2^",
        "`f`",
        "&amp;",
        "[g](h)",
        "1--2",
        "@k",
        "<0.5",
        "µg/m³",
        "β",
        "Wałęsa",
        "!`",
    ),
]
NOTES = ["# one", "1. two", "- three", "> four", "Table: five", "[six]", "*seven"]


def needs(program):
    """CI must have the program; elsewhere its tests are skipped without it."""
    return pytest.mark.skipif(
        not shutil.which(program) and not os.environ.get("CI"), reason=f"needs {program}"
    )


def awkward_report():
    x = pd.Categorical(AWKWARD * 2, AWKWARD, ordered=True)
    frame = pd.DataFrame({"a & b_": x, "100% *ill*": [1] * len(AWKWARD) + [0] * len(AWKWARD)})
    return frame.epi.risk_ratio("a & b_", "100% *ill*").epi.report(caption="50% of <all> #s", notes=NOTES)


def first_cells(markup):
    cells = re.findall(r"<tr[^>]*>\s*<td[^>]*>(.*?)</td>", markup.partition("<tfoot>")[0], flags=re.DOTALL)
    assert not any("<" in cell for cell in cells)
    return [html.unescape(cell) for cell in cells]


@needs("pandoc")
@pytest.mark.parametrize("dialect", ["markdown", "gfm"])
def test_markdown(dialect):
    command = ["pandoc", "--wrap=none", "-f", dialect, "-t", "html"]
    source = awkward_report().to_markdown()
    markup = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", check=True).stdout
    assert first_cells(markup) == AWKWARD
    assert "50% of &lt;all&gt; #s" in markup
    assert [html.unescape(text) for text in re.findall("<p>(.*)</p>", markup)][-len(NOTES) :] == NOTES


def test_html_and_text():
    report = awkward_report()
    assert first_cells(report.to_html()) == AWKWARD
    assert [line.split("  ")[0] for line in repr(report).splitlines()[4 : 4 + len(AWKWARD)]] == AWKWARD


@pytest.mark.parametrize("method", ["to_text", "to_markdown", "to_latex"])
def test_tabulate_renders_every_row(method, monkeypatch):
    real = tabulate.tabulate

    def marking(*arguments, **options):
        """Only a line in which tabulate itself set some counts gets the mark."""
        return re.sub(r"(?m)^(?=.*\d/\d)", "¤", real(*arguments, **options))

    report = pe.datasets.simulated_cohort().epi.risk_ratio(["smoking", "sex"], "heart_disease").epi.report()
    monkeypatch.setattr(tabulate, "tabulate", marking)
    rows = [line for line in getattr(report, method)().split("\n") if re.search(r"\d/\d", line)]
    assert [row[0] for row in rows] == ["¤"] * 5


def test_wide_letters_accents_and_indents_keep_their_columns():
    labels = ["東京都", "e\u0301cole", "שָׁלוֹם", "1.50", "1e5"]
    frame = pd.DataFrame({"place": pd.Categorical(labels * 20, labels)})
    report = frame.epi.table_one("place").epi.report()
    assert report.to_text().split("\n")[3:8] == [
        "  東京都                   20 (20.0%)",
        "  e\u0301cole                    20 (20.0%)",
        "  שָׁלוֹם                     20 (20.0%)",
        "  1.50                     20 (20.0%)",
        "  1e5                      20 (20.0%)",
    ]
    assert "| &emsp;東京都     |" in report.to_markdown()


def compile_latex(folder, tables):
    body = "\\clearpage\n".join(tables)
    source = f"\\documentclass{{article}}\\usepackage{{booktabs,longtable}}\\begin{{document}}\n{body}\\end{{document}}"
    (folder / "paper.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="latin-1", check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall(
        r"Overfull.*|Missing character.*|Float too large.*", (folder / "paper.log").read_text("latin-1")
    )
    return subprocess.run(
        ["pdftotext", "-layout", "paper.pdf", "-"],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        check=True,
    ).stdout


@needs("pdflatex")
def test_latex_sets_awkward_labels(tmp_path):
    text = compile_latex(tmp_path, [awkward_report().to_latex()]).replace(" ", "")
    # The default fonts draw accents and underscores in parts, which don't read back as text.
    for label in (
        "[18,40)",
        "x|y",
        "*a*",
        "5%&up",
        "≥80",
        "<i>",
        "=SUM(A1)",
        "0.10",
        "$1or$2",
        "{c}",
        "1--2",
        "a\\b",
    ):
        assert f"\n{label}1/2" in text
    assert "50%of<all>#s" in text


@functools.cache
def every_layout():
    frame = cohort(0)
    results = [call(frame) for call in CALLS] + [call(frame, by="g") for call in ONE_OF_EACH]
    model = frame.epi.fit.logistic("y", ["x", "s"])
    results += [
        getattr(model, name)() for name in ("glance", "test", "fitted", "diagnostics", "goodness_of_fit")
    ]
    results += [
        model.select(alpha=1e-9).steps,
        model.contrast({"x": 2}, {"x": 0}),
        pe.compare_models(frame.epi.fit.logistic("y", "x"), model),
    ]
    results += [
        frame.epi.crosstab("x", "y", "s", by="g"),
        frame.epi.table_one(["x", "y"], by="s", p_values=True),
    ]
    results.append(
        frame.assign(s=frame.s.mask(frame.index < 9)).epi.effect_table(
            ["x", "g"], "y", adjust="s", same_people=False, p_values=["overall", "trend"]
        )
    )
    options = {"caption": "Title", "label": "tab:a"}
    reports = [result.epi.report(longtable=len(result) > 12, **options) for result in results]
    long_labels = {
        "x": "Cigarettes smoked a day at enrolment",
        ("x", "1"): "Fewer than twenty, on most days of the week",
    }
    reports.append(
        frame.epi.mantel_haenszel("x", "y", "s", by="g").epi.report(
            labels=long_labels, language="pt", **options
        )
    )
    return reports


@needs("pdflatex")
def test_every_layout_compiles_within_the_page(tmp_path):
    tables = [report.to_latex() for report in every_layout()]
    assert compile_latex(tmp_path, tables).count("Title") == len(tables)


@needs("pandoc")
def test_every_layout_parses_as_markdown():
    reports = every_layout()
    # pandoc's time grows with the square of a document's length.
    markup = "".join(
        subprocess.check_output(
            ["pandoc", "--wrap=none", "-t", "html"],
            input="\n".join(report.to_markdown() for report in reports[at : at + 8]),
            encoding="utf-8",
        )
        for at in range(0, len(reports), 8)
    )
    cells = [html.unescape(cell).strip() for cell in re.findall("<td[^>]*>(.*)</td>", markup)]
    expected = [cell for report in reports for cell in report.to_frame().to_numpy().flat]
    assert markup.count("<table") == len(reports)
    assert [re.sub("[ᵃ-ᶻʰ-ˣⁱⁿ˒]+$", "", cell) for cell in cells] == expected


def test_word_and_excel_hold_real_tables_of_text(tmp_path):
    report = awkward_report()
    report.save(tmp_path / "table.docx")
    document = docx.Document(tmp_path / "table.docx")
    assert [row.cells[0].text for row in document.tables[0].rows] == ["a & b_", *AWKWARD]
    assert [paragraph.text for paragraph in document.paragraphs][-len(NOTES) :] == NOTES
    report.save(str(tmp_path / "table.XLSX"))
    sheet = openpyxl.load_workbook(tmp_path / "table.XLSX").active
    assert [cell.value for cell in sheet["A"]][2 : 2 + len(AWKWARD)] == AWKWARD
    assert {cell.data_type for row in sheet.iter_rows() for cell in row if cell.value is not None} == {"s"}


def test_spanning_headers_are_merged_cells(tmp_path):
    report = cohort(0).epi.effect_table("g", "y", adjust="s").epi.report()
    for ending in ("docx", "xlsx"):
        report.save(tmp_path / f"table.{ending}")
    assert [cell.text for cell in docx.Document(tmp_path / "table.docx").tables[0].rows[0].cells][2:] == [
        "Crude"
    ] * 2 + ["Adjusted"] * 2
    assert {"C1:D1", "E1:F1"} <= set(
        map(str, openpyxl.load_workbook(tmp_path / "table.xlsx").active.merged_cells.ranges)
    )


@pytest.mark.parametrize("ending", ["txt", "md", "tex", "html"])
def test_text_files_are_utf8(tmp_path, ending):
    awkward_report().save(tmp_path / f"table.{ending}")
    assert "Não" in (tmp_path / f"table.{ending}").read_bytes().decode("utf-8")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def fail_halfway(_book, path):
        path.write_text("half")
        raise OSError("disk full")

    monkeypatch.setattr(openpyxl.Workbook, "save", fail_halfway)
    (tmp_path / "table.xlsx").write_text("old")
    with pytest.raises(OSError, match="disk full"):
        awkward_report().save(tmp_path / "table.xlsx")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("table.xlsx", "old")]


def test_refusals_to_save(tmp_path, monkeypatch):
    with pytest.raises(pe.InputError, match=r"Unknown file ending '\.pdf'"):
        awkward_report().save(tmp_path / "table.pdf")
    with pytest.raises(pe.InputError, match="folder does not exist"):
        awkward_report().save(tmp_path / "nowhere" / "table.md")
    monkeypatch.setitem(sys.modules, "docx", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[office\]"'):
        awkward_report().save(tmp_path / "table.docx")
