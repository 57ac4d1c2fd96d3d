"""A web server of our own, on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from support import HEADER

SHEEP = f"{HEADER}\n76001,2020,livestock,sheep,10,head\n".encode()
SILENCE = object()


def answer(body=SHEEP, status=200, **headers):
    return status, {"Content_Length": len(body), **headers}, body


def unframed(body, **headers):
    return 200, headers, body


@contextmanager
def server():
    """It gives the `answers` in turn, or what `route` makes of the path, and records what it was asked."""
    state = SimpleNamespace(answers=[], route=None, paths=[], headers=[])
    over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.paths.append(self.path)
            state.headers.append(self.headers)
            given = state.route(self.path) if state.route else state.answers.pop(0)
            if given is SILENCE:
                over.wait()
                return
            status, headers, body = given
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name.replace("_", "-"), value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listening:
        listening.handle_error = lambda *arguments: None
        threading.Thread(target=listening.serve_forever, args=(0.01,), daemon=True).start()
        state.url = f"http://127.0.0.1:{listening.server_port}"
        try:
            yield state
        finally:
            over.set()
            listening.shutdown()
