"""A stand-in for the BLS, on loopback."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from policyadmin.intake.bls_api import BlsClient


class Bureau(ThreadingHTTPServer):
    """Publishes January of each year to 2025. `mishaps` are served first, one to a request."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v2/"
        self.queries, self.mishaps, self.pauses = [], [], []
        self.most_years, self.admits_cutting = 20, True
        self.closing = threading.Event()

    def client(self, key=None, **options):
        return BlsClient(self.url, key, sleep=self.pauses.append, **options)

    def windows(self):
        return [(int(query["startyear"]), int(query["endyear"])) for query in self.queries]

    def answer(self, query):
        asked = range(int(query["startyear"]), int(query["endyear"]) + 1)
        years = [year for year in asked[: self.most_years] if year <= 2025]
        data = [{"year": str(year), "period": "M01", "value": "100.5"} for year in years[::-1]]
        cut = len(asked) > self.most_years and self.admits_cutting
        return {
            "status": "REQUEST_SUCCEEDED",
            "message": ["Year range has been reduced to the system-allowed limit."] * cut,
            "Results": {"series": [{"seriesID": name, "data": data} for name in query["seriesid"]]},
        }


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        bureau = self.server
        query = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        bureau.queries.append(query | {"path": self.path})
        answer = bureau.mishaps.pop(0) if bureau.mishaps else bureau.answer(query)
        if answer == "silence":
            bureau.closing.wait()
            return
        self.send_response(answer if isinstance(answer, int) else 200)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        with suppress(ConnectionError):
            while answer == "trickle" and not bureau.closing.wait(0.01):
                self.wfile.write(b" ")
            self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass
