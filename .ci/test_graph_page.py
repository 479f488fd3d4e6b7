"""Drives the page of `ateb explore --graph` in headless Chromium. ATEB names the binary."""

import json
import os
import subprocess
import time

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

ATEB = os.path.abspath(os.environ["ATEB"])
MELLIES = r"\(\(\1) ((\1) 1)) ((\1) 1)"


@pytest.fixture
def browser(tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = "/usr/bin/chromium"
    for argument in ["--headless", "--no-sandbox", "--disable-dev-shm-usage", "--window-size=1280,800"]:
        options.add_argument(argument)
    options.add_experimental_option("prefs", {"download.default_directory": str(tmp_path)})
    with webdriver.Chrome(options, webdriver.ChromeService("/usr/bin/chromedriver")) as driver:
        yield driver
        assert driver.get_log("browser") == []


def explore(browser, folder, *arguments):
    subprocess.run([ATEB, "explore", *arguments, "--graph", "graph.html"], cwd=folder, check=False)
    browser.get((folder / "graph.html").as_uri())


def press(browser, *keys):
    ActionChains(browser).send_keys(*keys).perform()


def text(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector).text


def vertices(browser):
    return browser.find_elements(By.CSS_SELECTOR, ".vertex")


def replay_saved(browser, folder):
    press(browser, "d")
    saved = folder / "derivation.json"
    deadline = time.monotonic() + 60
    while not (saved.exists() and saved.stat().st_size) and time.monotonic() < deadline:
        time.sleep(0.05)
    output = subprocess.check_output([ATEB, "trace", "--replay", saved, "--format", "jsonl"], cwd=folder)
    return json.loads(output.splitlines()[-1])


def test_terms_open_and_close_and_the_path_chosen_replays(browser, tmp_path):
    explore(browser, tmp_path, "-c", "upsilon", "-e", MELLIES)
    assert len(vertices(browser)) == 5
    press(browser, Keys.ENTER)
    assert len(vertices(browser)) == 1
    press(browser, Keys.ENTER, Keys.RIGHT)
    assert text(browser, "#term mark") == r"(\1) ((\1) 1)"
    vertices(browser)[1].click()
    press(browser, Keys.RIGHT, Keys.DOWN)
    last = replay_saved(browser, tmp_path)
    assert (last["step"], last["term"]) == (2, text(browser, "#term"))


@pytest.mark.parametrize(("key", "length"), [("s", 8), ("l", 18)])
def test_the_shortest_and_the_longest_path(browser, tmp_path, key, length):
    explore(browser, tmp_path, "-c", "upsilon", "-e", MELLIES)
    press(browser, key, *[Keys.DOWN] * length)
    assert text(browser, "#steps-title") == "A normal form"
    last = replay_saved(browser, tmp_path)
    assert (last["step"], last["status"]) == (length, "normal")


def test_a_small_graph_opens_whole(browser, tmp_path):
    explore(browser, tmp_path, "-c", "x", "-e", r"(\x.x x) ((\y.y) z)")
    press(browser, "a")
    record = subprocess.check_output([ATEB, "explore", "-c", "x", "-e", r"(\x.x x) ((\y.y) z)", "--format", "jsonl"])
    assert len(vertices(browser)) == json.loads(record)["terms"] > 20


def test_a_search_in_a_part_of_a_large_graph(browser, tmp_path):
    explore(browser, tmp_path, "-c", "sigma", "-e", MELLIES, "--max-terms", "50000")
    assert "only a part" in text(browser, "#partial")
    press(browser, "/", "o ^) o", Keys.ENTER)
    assert "o ^) o" in text(browser, "#term")


def test_a_name_stays_text(browser, tmp_path):
    name = "</script><b>&amp;<!--"
    (tmp_path / "rules.trs").write_text(f"(RULES a -> {name})")
    explore(browser, tmp_path, "-c", "rules.trs", "-e", "a")
    press(browser, Keys.DOWN)
    assert text(browser, "#term") == name
    assert browser.find_elements(By.TAG_NAME, "b") == []
