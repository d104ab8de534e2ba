"""They need the built program on the PATH, and Debian's python3-numpy, python3-hnswlib and python3-faiss."""

import html
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import faiss
import hnswlib
import numpy as np
import pytest

import nearwalk

pytestmark = pytest.mark.filterwarnings("ignore::nearwalk.NearwalkWarning")

RANDOM = np.random.default_rng(3)
POINTS = RANDOM.normal(size=(3000, 16)).astype(np.float32)
QUERIES, FRESH = RANDOM.normal(size=(2, 1000, 16)).astype(np.float32)


def recall(answers, queries, inner_product=False):
    keys = -queries @ POINTS.T + (0 if inner_product else (POINTS**2).sum(axis=1) / 2)
    truth = np.argsort(keys, axis=1)[:, :10]
    return np.mean([len(set(a.tolist()) & set(t.tolist())) for a, t in zip(answers, truth)]) / 10


def hnswlib_index(space="l2"):
    index = hnswlib.Index(space, 16)
    index.init_index(len(POINTS), M=6, ef_construction=40)
    index.add_items(POINTS, num_threads=1)
    return index


def faiss_index(recipe):
    faiss.omp_set_num_threads(1)
    index = faiss.index_factory(16, recipe)
    index.train(POINTS)
    index.add(POINTS)
    return index


@pytest.mark.parametrize("space", ["l2", "ip"])
def test_a_live_hnswlib_index_has_its_own_recall_at_its_own_ef(space):
    index = hnswlib_index(space)
    index.set_ef(17)
    own = recall(index.knn_query(QUERIES, 10)[0], QUERIES, space == "ip")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert nearwalk.evaluate(index, queries=QUERIES, top=10)["recall"] == pytest.approx(own, abs=1e-3)


def test_a_live_faiss_index_of_codes_is_measured_against_its_original_vectors():
    index = faiss_index("HNSW6,SQ4")
    own = recall(index.search(QUERIES, 10)[1], QUERIES)
    assert nearwalk.evaluate(index, QUERIES, data=POINTS, top=10)["recall"] == pytest.approx(own, abs=1e-3)
    with pytest.warns(nearwalk.NearwalkWarning, match="recall is measured against"):
        assert nearwalk.evaluate(index, QUERIES, top=10)["recall"] > own


@pytest.mark.parametrize("target", [0.8, 0.95, 0.99])
def test_the_advice_holds_in_hnswlib_on_fresh_queries_and_is_not_wasteful(target):
    index = hnswlib_index()
    advice = nearwalk.tune(index, QUERIES, recall=target, top=10)
    assert advice["reached"]
    exec(advice["line"], {"index": index})
    assert recall(index.knn_query(FRESH, 10)[0], FRESH) >= target
    index.set_ef(int(advice["settings"]["beam"] / 1.5))
    assert recall(index.knn_query(FRESH, 10)[0], FRESH) < target


def test_codes_set_a_ceiling_that_a_refinement_lifts():
    coded = faiss_index("HNSW8,SQ4")
    advice = nearwalk.tune(coded, QUERIES, data=POINTS, recall=0.95, top=10)
    assert (advice["reached"], advice["cause"]) == (False, "codes")
    coded.hnsw.efSearch = len(POINTS)
    assert advice["ceiling"] == pytest.approx(recall(coded.search(QUERIES, 10)[1], QUERIES), abs=0.01)

    refined = faiss_index("HNSW8,SQ4,RFlat")
    advice = nearwalk.tune(refined, QUERIES, recall=0.95, top=10)
    exec(advice["line"], {"index": refined, "faiss": faiss})
    assert advice["settings"]["k-factor"] > 1
    assert recall(refined.search(FRESH, 10)[1], FRESH) >= 0.95


def test_an_array_and_its_file_give_the_same_search(tmp_path):
    np.save(tmp_path / "points.npy", POINTS)
    labels = [f'row, "{row}"' for row in range(len(POINTS))]
    one = nearwalk.trace(POINTS, QUERIES[0], beam=np.int64(200), labels=labels, llf=False)
    nearest = ((POINTS - QUERIES[0]) ** 2).sum(axis=1).argmin()
    assert (one["answer"], one["answer_label"]) == (nearest, labels[nearest])
    assert nearwalk.trace(tmp_path / "points.npy", QUERIES, beam=200)["steps"] == one["steps"]


def test_a_far_point_is_not_near_enough():
    farthest = ((POINTS - QUERIES[0]) ** 2).sum(axis=1).argmax()
    told = nearwalk.explain(hnswlib_index(), QUERIES, expect=farthest)["expected"]
    assert (told["cause"], told["rank"]) == ("not_near_enough", len(POINTS))


def test_an_error_has_the_message_of_the_program():
    printed = subprocess.run(["nearwalk", "eval", "--beam", "-3"], capture_output=True, text=True).stderr
    with pytest.raises(nearwalk.InputError) as raised:
        nearwalk.evaluate(beam=-3)
    assert f"nearwalk: {raised.value}\n" == printed
    with pytest.raises(TypeError, match="Give a path"):
        nearwalk.evaluate(object())


def test_a_missing_program_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(nearwalk.ProgramNotFound, match="not on the PATH"):
        nearwalk.evaluate()


def test_a_figure_displays_itself(tmp_path):
    picture = nearwalk.figure(POINTS, QUERIES, size="300x200")._repr_png_()
    assert picture[16:24] == (300).to_bytes(4, "big") + (200).to_bytes(4, "big")
    drawn = nearwalk.figure(n=300, compare=["beam=4"], caption=True, output=tmp_path / "a.svg")
    assert drawn._repr_svg_() == (tmp_path / "a.svg").read_text()


def test_a_filter_gives_the_answers_of_hnswlib_with_the_others_deleted():
    index = hnswlib_index()
    ours = nearwalk.trace(index, QUERIES, top=10, allow=range(0, 3000, 7))["answers"]
    for row in set(range(3000)) - set(range(0, 3000, 7)):
        index.mark_deleted(row)
    assert ours == index.knn_query(QUERIES[0], 10)[0][0].tolist()


def test_a_notebook_gets_the_page(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    page = nearwalk.show(POINTS, QUERIES)
    assert page.data.startswith(b"<!DOCTYPE html>")
    assert html.unescape(page._repr_html_().split('srcdoc="')[1].split('"')[0]) == page.data.decode()


def test_pip_installs_it_from_the_folder_a_wheel_and_a_git_url(tmp_path):
    clone = tmp_path / "clone"
    shutil.copytree(Path(__file__).parent.parent, clone / "python")
    git = ["git", "-C", clone, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for words in ["init"], ["add", "."], ["commit", "-m", "All"]:
        subprocess.run([*git, *words], check=True, capture_output=True)

    def pip(verb, *words):
        subprocess.check_call([sys.executable, "-m", "pip", verb, "-q", "--no-index", "--no-build-isolation", *words])

    pip("wheel", "-w", tmp_path, clone / "python")
    sources = [clone / "python", *tmp_path.glob("*.whl"), f"git+{clone.as_uri()}#subdirectory=python"]
    assert len(sources) == 3
    for number, source in enumerate(sources):
        target = tmp_path / str(number)
        pip("install", "--target", target, source)
        script = "import nearwalk; print(nearwalk.__file__, nearwalk.evaluate(n=50, beam=50)['recall'])"
        printed = subprocess.check_output([sys.executable, "-c", script], cwd=target)
        assert printed.decode().split() == [str(target / "nearwalk/__init__.py"), "1.0"]
        assert (target / "nearwalk/py.typed").exists()
