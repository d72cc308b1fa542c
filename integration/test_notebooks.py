"""The example notebooks run in a Jupyter kernel, and show what their text says."""

from pathlib import Path

import pytest

nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")

FOLDER = Path(__file__).resolve().parents[1] / "docs/notebooks"
# The number of pictures, and what a last cell finds to be true.
EXPECTED = {
    "conditions": (
        3,
        "np.allclose(conditions['hf_ms2'], [800, 50, np.nan, 450], rtol=0.15, equal_nan=True)",
    ),
    "holter_day": (
        4,
        "abs(af['start_s'] - 5 * 3600) < 5 and 'accepted' in result.rhythm.findings['status'] "
        "and result.files['report'].is_file()",
    ),
}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")  # the kernel then draws into the notebook
    notebook, (pictures, claim) = nbformat.read(path, as_version=4), EXPECTED[path.stem]
    assert not any(cell.get("outputs") for cell in notebook.cells), "clear the outputs for git"
    notebook.cells.append(nbformat.v4.new_code_cell(f"assert {claim}"))
    nbclient.NotebookClient(notebook, timeout=300).execute(cwd=str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert sum("image/png" in output.get("data", ()) for output in outputs) == pictures
    assert any(">Analysis<" in output.get("data", {}).get("text/html", "") for output in outputs)
