"""The dashboard as a user works it."""

from pathlib import Path

from playwright.sync_api import expect

expect.set_options(timeout=60_000)


def window(browser, width=1366, height=768, scheme="light"):
    size, clipboard = {"width": width, "height": height}, ["clipboard-read", "clipboard-write"]
    return browser.new_context(viewport=size, color_scheme=scheme, permissions=clipboard)


class Dashboard:
    """A new tab of the window. To the server, each is a new visitor."""

    def __init__(self, window, url, first_script=""):
        self.page = window.new_page()
        self.page.set_default_timeout(60_000)
        self.requests = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        if first_script:
            self.page.add_init_script(first_script)
        self.page.goto(url)
        self.main = self.page.get_by_test_id("stMain")
        self.sees("Undo")

    def settle(self):
        """Wait until the page's script has been idle for a moment."""
        self.page.evaluate(
            """() => new Promise(done => {
                let calm = 0;
                const timer = setInterval(() => {
                    const idle = document.querySelector('[data-test-script-state=notRunning]')
                        && !document.querySelector('[data-testid=stSkeleton]');
                    calm = idle ? calm + 1 : 0;
                    if (calm > 6) { clearInterval(timer); done(); }
                }, 40);
            })"""
        )

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text, use_inner_text=True)
        self.settle()
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=1)

    def does_not_see(self, text):
        expect(self.main).not_to_contain_text(text, use_inner_text=True)

    def go(self, title):
        (link := self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True).first).click()
        expect(link).to_have_attribute("aria-current", "page")
        self.settle()

    def tab(self, title):
        tab = self.page.get_by_role("tab", name=title, exact=True)
        tab.click()
        expect(tab).to_have_attribute("aria-selected", "true")
        self.settle()

    def press(self, label, nth=0):
        self.page.get_by_role("button", name=label).filter(visible=True).nth(nth).click()
        self.settle()

    def fill(self, label, text, nth=0):
        field = self.page.get_by_label(label).and_(self.page.locator("input")).filter(visible=True).nth(nth)
        field.fill(str(text))
        field.press("Enter")
        self.settle()

    def select(self, label, option):
        box = self.page.get_by_role("combobox", name=label).filter(visible=True).first
        box.evaluate("box => box.scrollIntoView({block: 'center'})")
        self.settle()  # scrolling would close the list
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def click_point(self, number):
        self.main.evaluate("main => main.scrollTo(0, 0)")
        self.markers.nth(number - 1).click(force=True)

    @property
    def markers(self):
        return self.page.locator(".js-plotly-plot").first.locator(".scatterlayer .point")

    def show(self, option):
        """One of a row of joined buttons."""
        self.page.get_by_role("radio", name=option, exact=True).click()
        self.settle()

    def press_in_row(self, row, grid=0):
        """The button that ends a row of a grid, which is only drawn."""
        canvas = self._grid(grid).get_by_test_id("data-grid-canvas")
        canvas.scroll_into_view_if_needed()
        box = canvas.bounding_box()
        self.page.mouse.move(x := box["x"] + box["width"] - 32, y := box["y"] + 35 * (row + 1) + 17)
        self.settle()
        self.page.mouse.click(x, y, delay=60)
        self.settle()

    def _grid(self, grid):
        return self.page.get_by_test_id("stDataFrame").filter(visible=True).nth(grid)

    def cell(self, row, column, grid=0):
        return self._grid(grid).get_by_test_id(f"glide-cell-{column}-{row}")

    def focus(self, row, column, grid=0):
        canvas = self._grid(grid).get_by_test_id("data-grid-canvas")
        canvas.scroll_into_view_if_needed()
        canvas.focus()
        self.page.keyboard.press("Control+Home")
        expect(self.cell(0, 0, grid)).to_have_attribute("aria-selected", "true")
        for key in ["ArrowDown"] * row + ["ArrowRight"] * column:
            self.page.keyboard.press(key, delay=15)
        expect(self.cell(row, column, grid)).to_have_attribute("aria-selected", "true")

    def type_down(self, *texts):
        """From the focused cell downwards, without waiting for the server."""
        editor = self.page.locator(".gdg-input")
        for text in texts:
            self.page.keyboard.press("Enter")
            expect(editor).to_be_focused()  # on opening it moves its caret, which would undo the selection of `fill`
            editor.fill(str(text))
            expect(editor).to_have_value(str(text))
            editor.press("Enter")
            expect(editor).to_have_count(0)

    def edit(self, row, column, *texts, grid=0):
        self.focus(row, column, grid)
        self.type_down(*texts)

    def paste(self, row, column, text, grid=0):
        self.focus(row, column, grid)
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def upload(self, *paths):
        self.page.locator("input[type=file]").set_input_files(paths)

    def download(self, label):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=label).filter(visible=True).first.click()
        return Path(download.value.path()).read_bytes()
