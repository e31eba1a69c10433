"""The browser that the phone's benchmark and the browser tests drive."""

import os
import shutil

# The quickest comes first.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def find_chromium() -> str | None:
    return os.environ.get("LDAR_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
