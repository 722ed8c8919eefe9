"""Dragging and reloading in Firefox, whose drag events and restored forms differ from Chromium's.

Playwright drives only its own build of Firefox, so these use Mozilla's Marionette.
"""

import socket

import pytest

from tests.conftest import tool

marionette = pytest.importorskip("marionette_driver.marionette", reason="it is not installed")
pytestmark = pytest.mark.long

ORDER = """return [...document.querySelectorAll(".card")].map(
    card => [...card.querySelectorAll(".tile")].map(tile => tile.dataset.goal))"""
DROP = """const [clientX, clientY] = arguments;
    for (const kind of ["drop", "dragend"]) document.elementFromPoint(clientX, clientY)
        .dispatchEvent(new DragEvent(kind, {clientX, clientY, bubbles: true}))"""
"""Marionette starts and moves a real drag, but sends no drop when the button is let go."""
MIDDLE = ["mandatory", "overclass", "percentile"]


@pytest.fixture
def firefox(serving, small):
    from marionette_driver import Wait

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = {"port": port, "headless": True, "gecko_log": str(small.parent / "firefox.log")}
    driver = marionette.Marionette(bin=tool("firefox-esr", "firefox"), **options)
    driver.start_session()

    def wait_for(script, expected):
        Wait(driver, 30).until(lambda _: driver.execute_script(script) == expected)

    def settle(order):
        wait_for(ORDER, order)
        wait_for("return document.querySelector('#state').textContent", "Up to date")

    with serving(small) as served:
        try:
            driver.navigate(served.address)
            settle([["target"], MIDDLE, ["preference_order"]])
            yield driver, settle
        finally:
            driver.quit(clean=True, in_app=False)


def drag(driver, level, onto, down):
    """`down` is how far down the other card it is dropped, as a share of its height."""
    grip = driver.find_elements("css selector", ".grip")[level]
    box = driver.find_elements("css selector", ".card")[onto].rect
    x, y = round(box["x"] + 99), round(box["y"] + down * box["height"])
    mouse = driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    mouse.pointer_move(0, 0, origin=grip).pointer_down().pointer_move(9, 9, 200, "pointer")
    mouse.pointer_move(x, y, 300).pause(200).perform()
    assert driver.find_elements("css selector", ".card.before, .card.after, .card.onto")
    driver.execute_script(DROP, [x, y], sandbox=None)
    driver.actions.release()


def test_cards_are_dragged_and_stay_where_they_were_put_after_a_reload(firefox):
    driver, settle = firefox
    drag(driver, 2, 0, 0.1)
    settle([["preference_order"], ["target"], MIDDLE])
    drag(driver, 1, 0, 0.5)
    settle([["preference_order", "target"], MIDDLE])
    driver.refresh()
    settle([["preference_order", "target"], MIDDLE])


def test_a_reload_puts_no_value_into_another_field(firefox):
    driver, settle = firefox
    values = """return [...document.querySelectorAll("#form input")].map(
        box => [box.name, box.value, box.checked])"""
    driver.find_element("css selector", "[data-goal=overclass] summary").click()
    driver.find_element("css selector", "[name='goals.overclass.penalty']").send_keys("0\ue007")
    driver.find_element("css selector", "[name='goals.overclass.reward']").send_keys("1\ue007")
    driver.find_element("css selector", "[data-goal=percentile] summary").click()
    driver.find_element("css selector", "[name='goals.percentile_max.hard']").click()
    driver.find_element("css selector", "[data-move=down]").click()
    settle([MIDDLE, ["target"], ["preference_order"]])
    before = driver.execute_script(values.replace("box.value", "Number(box.value) || 0"))
    driver.refresh()
    settle([MIDDLE, ["target"], ["preference_order"]])
    assert driver.execute_script(values.replace("box.value", "Number(box.value) || 0")) == before
