import pytest
from support import wait_until


@pytest.fixture
def find(browser):
    yield lambda selector: browser.find_element("css selector", selector)
    browser.get("about:blank")
    for kind in ("browser", "performance"):  # other pages' tests read these
        browser.get_log(kind)


def speak(browser, find, text):
    wait_until(find("#form").is_displayed)
    browser.execute_script("arguments[0].value = arguments[1]", find("#text"), text)
    find("#speak").click()


def test_the_page_plays_and_lights_each_word_in_turn(server, browser, find):
    browser.get(server.url)
    browser.execute_script("""
        window.lit = [];
        new MutationObserver(() => lit.push(document.querySelector(".now")?.textContent))
            .observe(document.getElementById("spoken"), {subtree: true, attributeFilter: ["class"]})""")
    text = "😀 Tickets <b> cost $3.50."
    speak(browser, find, text)
    wait_until(lambda: find("#audio").get_property("ended"))
    assert find("#spoken").text == text
    spans = [span.text for span in browser.find_elements("css selector", "#spoken span")]
    assert {"Tickets", "cost"} <= set(spans)

    def has_lit_the_amount():
        """A busy browser may draw no frame during a word, and then it is played again."""
        wait_until(lambda: find("#audio").get_property("ended"))
        lit = [word for word in browser.execute_script("return lit.splice(0)") if word]
        assert lit == [span for span in spans if span in lit]
        return "$3.50" in lit or browser.execute_script("audio.play()")

    wait_until(has_lit_the_amount)


def test_the_page_asks_for_the_token_and_shows_errors(guarded, browser, find):
    browser.get(guarded.url)
    wait_until(find("#unlock").is_displayed)
    find("#token").send_keys("sesame\n")
    speak(browser, find, "777,777. " * 8)
    assert "would last over" in wait_until(lambda: find("#message").text)
