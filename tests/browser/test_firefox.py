"""The main bidding path in a stock Firefox. Selenium drives it, as Playwright needs a build of its own."""

from types import SimpleNamespace

import pytest
from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser.firefox import installed
from tests.browser.stage import PATIENCE_MS, WIDE
from tests.support.accounts import PASSWORD, joined

pytestmark = pytest.mark.skipif(not installed(), reason="Firefox and geckodriver are not installed")


@pytest.fixture
def firefox():
    program, driver = installed()
    options = webdriver.FirefoxOptions()
    options.binary_location = program
    options.add_argument("--headless")
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as browser:
        browser.set_window_size(**WIDE)
        yield browser


def find(firefox, selector, name):
    """Waits for an element in view whose accessible name starts with `name`."""

    def found(_):
        for element in firefox.find_elements(By.CSS_SELECTOR, selector):
            if element.accessible_name.startswith(name) and element.is_displayed():
                return element
        return None

    waiting = WebDriverWait(firefox, PATIENCE_MS / 1000, 0.1, [StaleElementReferenceException])
    return waiting.until(found, f"no {selector} is named {name}")


def test_a_bidder_signs_in_and_bids(server, auctioneer, firefox):
    trader, secret = joined(SimpleNamespace(server=server, auctioneer=auctioneer), company="Birch")
    birch = server.user("bidder", "Birch")
    # The code that set up the authenticator cannot be used again.
    server.advance(minutes=1)
    firefox.get(f"{server.url}/sign-in?next=/auctions/t4")
    find(firefox, "input", "Email address").send_keys("a1@example.org")
    find(firefox, "input", "Password").send_keys(PASSWORD, Keys.ENTER)
    find(firefox, "input", "Authenticator code").send_keys(trader.code(secret), Keys.ENTER)
    # An element of the page that is being left cannot be asked for its name.
    WebDriverWait(firefox, PATIENCE_MS / 1000).until(lambda _: "/sign-in" not in firefox.current_url)

    find(firefox, "input", "New exit bid for B1,").send_keys("61.37")
    find(firefox, "button", "Review and submit").click()
    submit = find(firefox, "dialog[open] button", "Submit")
    assert birch.prices() == {}
    submit.click()
    assert "£61.37" in find(firefox, "dialog[open]", "Receipt").text
    assert birch.prices() == {"B1": "61.37"}
