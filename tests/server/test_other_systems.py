"""Windows and macOS, imitated on whatever runs the tests. The server's part is in test_strained_server.py."""

import io
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from django.core.management import CommandError

from common import vault
from ldar.home import secret_key
from tests.plants import run


def test_the_vault_replaces_no_file_that_is_sound(settings, tmp_path):
    settings.LDAR_HOME = tmp_path
    digest = vault.keep(io.BytesIO(b"A video"))
    with mock.patch.object(os, "replace", side_effect=PermissionError("It is open in another process")):
        assert vault.keep(io.BytesIO(b"A video")) == digest
    vault.vault_path(digest).write_bytes(b"A vid")
    assert vault.is_intact(vault.keep(io.BytesIO(b"A video")))


def test_first_commands_agree_on_a_key_without_hard_links(tmp_path):
    with mock.patch.object(os, "link", side_effect=OSError("No hard links")), ThreadPoolExecutor(4) as pool:
        (key,) = set(pool.map(secret_key, [tmp_path] * 4))
    assert len(key) > 50


class NoPango:
    """WeasyPrint's import fails like this where the library is absent."""

    def find_spec(self, name, *_):
        if name == "weasyprint":
            raise OSError("cannot load library 'libgobject-2.0-0'")


def test_without_pango_a_report_is_offered_as_a_page_to_print(small, signed_in, monkeypatch, tmp_path):
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(sys, "meta_path", [NoPango(), *sys.meta_path])
    client, path = signed_in(small), "/facilities/SMALL/reports/{}/"
    refused = client.get(path.format("quarterly"), {"period": "2025Q1", "format": "pdf"})
    assert 'href="?period=2025Q1&amp;format=html">Open it as a page to print' in refused.text

    page = client.get(path.format("quarterly"), {"period": "2025Q1", "format": "html"})
    assert (page["Content-Type"], page["Content-Disposition"][:6]) == ("text/html", "inline")
    assert "default-src 'none'" in page["Content-Security-Policy"]
    text = page.getvalue().decode()
    assert [words for words in ("<h1>", "Q1 2025", "<table", "@page") if words not in text] == []
    assert b'class="tag"' in client.get(path.format("leak-tags"), {"format": "html"}).getvalue()

    with pytest.raises(CommandError, match=r"works now as \.html"):
        run("report", "quarterly", "--period", "2025Q1", "--out", tmp_path / "q.pdf")
    run("report", "quarterly", "--period", "2025Q1", "--out", tmp_path / "q.html")
    assert [path.name for path in tmp_path.iterdir()] == ["q.html"]
