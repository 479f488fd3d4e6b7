import copy
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbclient
import nbformat
import pytest

import ateb

EXAMPLE = Path(__file__).parents[1] / "examples/own-calculus.ipynb"


def test_the_example_notebook(tmp_path):
    notebook = nbformat.read(EXAMPLE, as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [sorted(output.get("data", {"a warning": output}).keys() - {"text/plain"}) for output in outputs]
    assert shown == [["text/latex"]] * 3 + [["text/html"]] * 2 + [["image/svg+xml"]]
    assert "λmine" in (tmp_path / "figures/by-size.svg").read_text()


def test_showing_records_takes_none():
    records = ateb.normalize([f"x{number}" for number in range(30)] + ["<b>", 5])
    assert "x9" in records._repr_html_()
    assert [next(records).term for _ in range(30)] == [f"x{number}" for number in range(30)]
    page = records._repr_html_()
    assert "<b>" not in page and "an error" in page
    assert next(records).status == "error"
    with pytest.raises(TypeError):
        next(records)
    steps = ateb.trace(r"(\1)[^]", calculus="upsilon")
    assert r"\xrightarrow{\text{Lambda root}}\  & {\lambda}1{[}{\Uparrow}({\uparrow}){]}" in steps._repr_latex_()
    assert len(list(steps)) == 3


def views(result):
    return [getattr(result, f"_repr_{view}_", list)() for view in ["html", "latex", "svg"]], repr(result)


@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))])
def test_results_can_be_copied_and_pickled(again):
    own = "calculus K\nsyntax\n  t, u ::= K | t u\nrules\n  K  K t u -> t\n"
    term = ateb.Term("K K K", own)
    for result in [
        term,
        term.redexes()[0],
        next(ateb.normalize(term)),
        next(ateb.explore("a")),
        ateb.count(size=200),
        ateb.prove(calculus="x"),
        ateb.properties(calculus="x", property="termination"),
    ]:
        assert again(result) == result
        assert views(again(result)) == views(result)
    assert next(ateb.normalize(again(term))).term == "K"
    lengths = ateb.measure(["a"])
    assert (list(again(lengths)), again(lengths).to_html()) == (list(lengths), lengths.to_html())
    with pytest.raises(TypeError, match="list"):
        again(ateb.normalize("a"))


def test_other_processes_and_threads():
    records = ateb.normalize(f"x{number}" for number in range(20_000))
    records._repr_html_()
    context = multiprocessing.get_context("fork")
    said = context.SimpleQueue()

    def in_child():
        with pytest.raises(RuntimeError) as error:
            next(records)
        said.put(str(error.value))

    child = context.Process(target=in_child)
    child.start()
    child.join(60)
    assert child.exitcode == 0 and "in the child" in said.get()
    with ThreadPoolExecutor(4) as pool:
        shares = pool.map(lambda _: [record.index for record in records], range(4))
    assert sorted(index for share in shares for index in share) == list(range(1, 20_001))
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(ateb.measure, ([ateb.Term(r"(\x.x) y")],))[0].steps == 1


def test_labels_and_axes():
    terms = ["a", r"(\x.x) y"]
    options = {"calculus": ["x", "sigma"], "log": "steps", "size_label": "n"}
    assert "λσ" in ateb.measure(terms, **options).plot("by-size")
    source = ateb.measure(terms, label=["old, plain", "new"], **options).plot("by-size", "tex")
    assert all(part in source for part in ["{old, plain}", "xlabel={n}", "logarithmic)"])
    with pytest.warns(UserWarning, match="labels"):
        ateb.measure(terms, label="one", **options)
