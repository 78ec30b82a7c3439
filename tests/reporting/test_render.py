import csv
import io

import gamelcp as gl
from gamelcp.reporting import exact_csv

LABELS = ["<b>a|b</b>", "=1+1", "50% & $x_1$\n\x1b[31m"]
FOUND = gl.SymmetricGame([[1, 0, 0], [0, 1, 0], [0, 0, 1]], strategies=LABELS).ess()


def test_labels_stay_text_in_html():
    assert "&lt;b&gt;a|b&lt;/b&gt;" in FOUND._repr_html_()
    assert "$x_1$" not in FOUND._repr_html_()


def test_labels_stay_text_in_markdown():
    assert r"| &lt;b&gt;a\|b&lt;/b&gt; |" in FOUND.to_markdown()


def test_labels_stay_text_in_latex():
    assert r"50\% \& \$x\_1\$\textbackslash{}n" in FOUND.to_latex()
    assert r"\textless{}b\textgreater{}a\textbar{}b" in FOUND.to_latex()


def test_labels_are_no_formulas_in_csv():
    header = next(csv.reader(io.StringIO(exact_csv.to_csv(FOUND.to_data(False)))))
    assert header[1:4] == [LABELS[0], "'=1+1", LABELS[2]]


def test_a_terminal_gets_no_control_characters():
    assert "\x1b" not in str(FOUND)
    assert len(str(FOUND).splitlines()) == 6


def test_long_results_are_cut_only_when_printed():
    found = gl.catalog.coordination(7).equilibria()
    assert "Only the first 60 rows are shown." in str(found)
    assert "\n| 127 |" in found.to_markdown()
