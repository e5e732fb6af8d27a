"""What a coordinator does on the page Permit list."""

from playwright.sync_api import expect

from tests.browser.steps import settle

PARIS_CLOSURES = {"RESTREINTE": "1 lane open", "IMPASSE": "local access", "(blank)": "narrowed"}


def choose(page, label, option):
    """`label` is the start of a select box's label."""
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    settled(page)


def settled(page):
    page.wait_for_timeout(300)
    settle(page)


def upload_list(page, path):
    """From any page, by way of step 2."""
    page.get_by_test_id("stSidebar").get_by_role("link", name="2 Works").click()
    page.get_by_role("button", name="Import a list").click()
    expect(page.get_by_role("heading", name="Permit list")).to_be_visible()
    settled(page)
    page.locator("input[type=file]").set_input_files(str(path))
    expect(page.get_by_text("What does each closure mean?")).to_be_visible()
    settled(page)


def set_as_of(page, day):
    field = page.get_by_role("spinbutton", name="year")
    expect(field).to_be_visible()
    settled(page)
    field.click()
    page.keyboard.type(f"{day:%Y%m%d}")
    page.keyboard.press("Escape")
    page.evaluate("document.activeElement.blur()")
    settled(page)


def import_list(page, path, closures, as_of):
    upload_list(page, path)
    for word, closure in closures.items():
        choose(page, f"{word}:", closure)
    set_as_of(page, as_of)
    page.get_by_role("button", name="Import the works").click()
    expect(page.get_by_role("heading", name=f"as of {as_of.day} {as_of:%b %Y}")).to_be_visible()
    settled(page)


def release(page, *ids):
    """On the page Permit list. With no ids, every work that has not started."""
    for work_id in ids:
        choose(page, "One by one", work_id)
    page.keyboard.press("Escape")
    label = f"Release {len(ids)} work" if ids else "Release all"
    page.get_by_role("button", name=label).click()
    expect(page.get_by_text("Released:")).to_be_visible()
    settled(page)


def import_again(page, path, as_of, summary):
    """`summary` is what the preview must say, as in "1 new, 2 changed, 0 gone"."""
    upload_list(page, path)
    set_as_of(page, as_of)
    expect(page.get_by_text(summary)).to_be_visible()
    page.get_by_role("button", name="Update the works").click()
    expect(page.get_by_role("heading", name=f"as of {as_of.day} {as_of:%b %Y}")).to_be_visible()
    settled(page)
