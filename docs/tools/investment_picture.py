"""Draw docs/images/investment.png from a run of `caltrain-options`. It needs Chromium on the PATH.

pareto-rail sweep caltrain-options --out RUN
python -m docs.tools.investment_picture RUN
"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from pareto_rail import open_run

PICTURE = Path(__file__).parents[1] / "images" / "investment.png"


def main(folder: str) -> None:
    """The marked point is the cheapest way to run 3 trains an hour each way of every kind."""
    run = open_run(folder)
    figure = run.plot("investment", int(run.select(cheapest=[6, 6, 6])["point"]))
    figure.update_layout(width=900, height=620)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(device_scale_factor=1.5)
        page.set_content(figure.to_html(config={"staticPlot": True}))
        page.locator(".svg-container").screenshot(path=PICTURE)


if __name__ == "__main__":
    main(sys.argv[1])
