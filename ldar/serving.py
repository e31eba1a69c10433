"""The web server."""

import ctypes
import errno
import gc
import platform
import signal
import socket
import sys
from collections.abc import Callable

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import reverse
from waitress import create_server
from waitress.server import BaseWSGIServer

from common.errors import Refused
from common.jobs.deferring import queue_stale
from common.jobs.thread import start_job_thread
from ldar.connections import Channel

DEFAULT_PORT = 8000
_LOOPBACK = {"0.0.0.0": "127.0.0.1", "*": "127.0.0.1", "::": "::1"}
_TURN_S = 0.0005
_M_ARENA_MAX = -8  # from glibc's malloc.h


def _share_one_heap() -> None:
    """glibc would give each thread a heap of its own, and each would stay as large as its largest page had made it."""
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def share_the_interpreter() -> None:
    """A thread gives way at each row that SQLite hands it, and by default then waits 5 ms behind any busy page."""
    sys.setswitchinterval(_TURN_S)


def _require_free(host: str, port: int) -> None:
    """Windows, and for some addresses macOS, lets a second server bind a port that is in use."""
    try:
        socket.create_connection((_LOOPBACK.get(host, host), port), timeout=0.5).close()
    except OSError:
        return
    raise OSError(errno.EADDRINUSE, "Address already in use")


def serve(
    port: int = DEFAULT_PORT, host: str = "127.0.0.1", ready: Callable[[str], None] = print, *, run_jobs: bool = True
) -> None:
    """Serve until interrupted. `ready` is given the site's address once it listens. Port 0 takes any free one."""
    if not 0 <= port <= 65535:
        raise Refused(f"{port} is not a port. Use a number up to 65535.")
    _share_one_heap()
    share_the_interpreter()
    application = get_wsgi_application()
    options = {"threads": 16, "ident": "", "max_request_body_size": settings.LDAR_MAX_UPLOAD_MB << 20}
    if settings.LDAR_PROXY:
        options |= {"trusted_proxy": settings.LDAR_PROXY, "trusted_proxy_headers": "x-forwarded-proto x-forwarded-for"}
    sockets: dict[int, object] = {}
    try:
        if port:
            _require_free(host, port)
        server = create_server(application, sockets, host=host, port=port, **options)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise Refused(f"Cannot listen on {host} port {port}: {cause}. Choose another with --port.") from error
    for listener in sockets.values():
        if isinstance(listener, BaseWSGIServer):
            listener.channel_class = Channel
    # This loads every page's code. It stays to the end, so the collector need not pause pages to look through it.
    reverse("home")
    gc.freeze()
    if run_jobs:
        queue_stale()
    if run_jobs and not settings.REDIS_URL:
        start_job_thread()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    ready(settings.LDAR_URL or f"http://127.0.0.1:{getattr(server, 'effective_port', port)}")
    sys.stdout.flush()
    server.run()
