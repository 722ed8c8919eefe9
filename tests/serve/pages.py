"""Reading and changing the page in a browser."""

from pathlib import Path


def settled(page, state="Up to date"):
    page.wait_for_selector(f"#state:text-is('{state}')")
    return page


def order(page):
    return [
        [own.get_attribute("data-goal") for own in card.locator(".tile").all()]
        for card in page.locator(".card").all()
    ]


def figures(page):
    """Read in one step, since the table is drawn again as more is learnt."""
    cells = page.locator("#scenarios tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
    )
    return {label: own for label, *own in cells}


def download(page, label, column=1):
    with page.expect_download() as started:
        page.get_by_role("link", name=label, exact=True).nth(column).click()
    started.value.save_as(path := Path("downloads", started.value.suggested_filename))
    return path


def change(page, name, value):
    box = page.locator(f"[name='{name}']")
    box.evaluate(
        "box => box.closest('.card, details').querySelector('details')?.setAttribute('open', '')"
    )
    box.evaluate("box => box.closest('details')?.setAttribute('open', '')")
    box.fill(value)
    box.press("Enter")
    return box
