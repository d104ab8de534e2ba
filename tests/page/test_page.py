"""Drives exported pages in Chromium, and reads their pixels. The built program must be on the PATH."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

SEARCH = ["--n", "600", "--k", "5", "--beam", "7", "--query", "7", "--start", "hemisphere"]
FROM_ABOVE = ["--camera", "0,0,1,0,1,0,0,0,1", "--hide", "labels,lens", "--theme", "dark"]
YELLOW = [240, 228, 66]


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync disable-dev-shm-usage window-size=1100,900" + (" no-sandbox" if os.geteuid() == 0 else "")
    for flag in flags.split():
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def nearwalk(*words):
    return subprocess.run(["nearwalk", *map(str, words)], capture_output=True, text=True, check=True).stdout


def text(browser, name):
    return browser.find_element(By.ID, name).get_attribute("textContent")


def wait(browser, holds):
    WebDriverWait(browser, 120, 0.05).until(lambda _: holds())


def visit(browser, path):
    browser.get(path.as_uri())
    wait(browser, lambda: text(browser, "count"))
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    return browser.find_element(By.CSS_SELECTOR, "figure canvas")


def press(browser, *keys):
    ActionChains(browser).send_keys(*keys).perform()


def offset_of(canvas, place):
    """From the middle of the picture, for a camera above the pole."""
    scale = 0.46 * min(canvas.size.values())
    return round(scale * place[0]), round(-scale * place[1])


def colour_at(browser, canvas, x, y):
    script = "const [c, x, y] = arguments; return [...c.getContext('2d').getImageData(c.width / 2 + x, "
    return browser.execute_script(script + "c.height / 2 + y, 1, 1).data].slice(0, 3)", canvas, x, y)


def touch(browser, kind, *points):
    fingers = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(points)]
    browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})


def test_it_steps_scrubs_and_narrates_the_search_that_trace_gives(browser, tmp_path):
    steps = json.loads(nearwalk("trace", *SEARCH))["steps"]
    nearwalk("figure", *SEARCH, "--step", "0", "-o", tmp_path / "a.html")
    visit(browser, tmp_path / "a.html")
    press(browser, Keys.RIGHT, Keys.RIGHT, Keys.RIGHT, Keys.LEFT)
    wait(browser, lambda: text(browser, "narration").startswith(f"Step 2: node {steps[1]['node']} "))
    scrubber = browser.find_element(By.ID, "scrub")
    ActionChains(browser).move_to_element_with_offset(scrubber, scrubber.size["width"] // 2 - 2, 0).click().perform()
    wait(browser, lambda: text(browser, "count") == f"{len(steps)} of {len(steps)}")
    assert text(browser, "narration").endswith("It found the true nearest.")
    browser.find_element(By.ID, "play").click()
    wait(browser, lambda: text(browser, "narration").startswith("Step 1:") and text(browser, "play") == "Pause")


def test_the_query_is_where_it_lies_and_mouse_keys_and_fingers_move_it(browser, tmp_path):
    place = [0.6, 0.0, 0.8]
    nearwalk("figure", "--n", 600, "--query-at", "0.6,0,0.8", *FROM_ABOVE, "--step", 0, "-o", tmp_path / "a.html")
    canvas = visit(browser, tmp_path / "a.html")
    x, y = offset_of(canvas, place)
    pull = round(np.arcsin(0.6) * x / 0.6)
    middle = [canvas.rect[corner] + canvas.rect[side] / 2 for corner, side in (("x", "width"), ("y", "height"))]

    def shows_query_at(across):
        wait(browser, lambda: colour_at(browser, canvas, across, 0) == YELLOW)
        press(browser, "0")
        wait(browser, lambda: colour_at(browser, canvas, x, y) == YELLOW)

    shows_query_at(x)
    ActionChains(browser, duration=0).drag_and_drop_by_offset(canvas, -pull, 0).perform()
    shows_query_at(0)
    press(browser, "+")
    shows_query_at(1.4 * x)
    touch(browser, "touchStart", middle)
    touch(browser, "touchMove", [middle[0] - pull, middle[1]])
    touch(browser, "touchEnd")
    shows_query_at(0)
    touch(browser, "touchStart", middle, [middle[0], middle[1] + 100])
    touch(browser, "touchMove", middle, [middle[0], middle[1] + 130])
    touch(browser, "touchEnd")
    shows_query_at(1.3 * x)


def test_a_hover_gives_a_label_as_text_whatever_it_holds(browser, tmp_path):
    label = "</script><img src=x onerror=\"document.title='run'\"> & <!--"
    points = np.random.default_rng(1).normal(size=(40, 3))
    points[0] = 0, 0.6, 0.8
    np.save(tmp_path / "points.npy", points)
    (tmp_path / "labels.txt").write_text("\n".join([label] + [f"row {row}" for row in range(1, 40)]))
    files = ["--data", tmp_path / "points.npy", "--queries", tmp_path / "points.npy"]
    files += ["--labels", tmp_path / "labels.txt"]
    nearwalk("figure", *files, "--metric", "angular", "--start", 0, *FROM_ABOVE, "-o", tmp_path / "a.html")
    canvas = visit(browser, tmp_path / "a.html")
    ActionChains(browser).move_to_element_with_offset(canvas, *offset_of(canvas, points[0])).perform()
    wait(browser, lambda: label in text(browser, "tip").replace("\n", " "))
    assert browser.title == "Nearwalk search"


def test_a_comparison_of_a_million_points_is_small_and_reopens_as_its_scene(browser, tmp_path):
    flags = ["--n", "1000000", "--k", "20", "--links", "15", "--llf", "--compare", "links=0", "-o", tmp_path / "a.html"]
    nearwalk("figure", *flags)
    assert (tmp_path / "a.html").stat().st_size < 3e6
    reopened = nearwalk("figure", "--scene", tmp_path / "a.html", "--print-command", "-o", tmp_path / "a.html")
    assert reopened == nearwalk("figure", *flags, "--print-command")
    visit(browser, tmp_path / "a.html")
    assert len(browser.find_elements(By.CSS_SELECTOR, "figure canvas")) == 2
    assert "of the 1,000,000 points" in text(browser, "notes")


def test_a_lesson_turns_its_slides(browser, tmp_path):
    nearwalk("present", "3", "-o", tmp_path / "lesson.html")
    visit(browser, tmp_path / "lesson.html")
    assert text(browser, "title") == "Keep more than one candidate"
    press(browser, Keys.PAGE_DOWN)
    wait(browser, lambda: text(browser, "title") == "It can back out of a dead end")
    assert "{" not in text(browser, "caption")
