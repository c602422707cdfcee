"""A client of the workbench's API, for a server that the test has started on loopback."""

import http.client
import json
import re
from pathlib import Path
from urllib.parse import urlencode

from support import PATIENCE, ZYKLUS, Case, until

EXAMPLES = Path(__file__).parents[2] / "examples"


class Api:
    def __init__(self, process):
        self.process = process
        port, self.token = process.says(r"http://[^/]+:(\d+)/\?token=(\S+)\n")
        self.port = int(port)

    def open(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        headers = {"Authorization": f"Bearer {self.token}", "Connection": "close", **headers}
        body = json.dumps(body) if isinstance(body, dict) else body
        connection.request(method, path, body, {k: v for k, v in headers.items() if v})
        return connection.getresponse()

    def raw(self, *arguments, **headers):
        with self.open(*arguments, **headers) as response:
            return response.status, response.read(), response.headers

    def call(self, method, route, parameters):
        query = "?" + urlencode(parameters) if method == "GET" else ""
        status, body, _ = self.raw(method, f"/api/{route}{query}", None if query else parameters)
        return status, json.loads(body)

    def expect(self, method, route, parameters):
        status, reply = self.call(method, route, parameters)
        assert status == 200, (route, status, reply)
        return reply

    def get(self, route, **parameters):
        return self.expect("GET", route, parameters)

    def post(self, route, **parameters):
        return self.expect("POST", route, parameters)

    def put(self, route, **parameters):
        return self.expect("PUT", route, parameters)

    def refuses(self, status, pattern, call, **parameters):
        got, reply = self.call(*call.split(), parameters)
        assert got == status and re.search(pattern, reply["error"]), (got, reply)

    def values(self, *signals):
        return [item["value"] for item in self.get("values", signals=",".join(signals))["values"]]

    def write(self, **values):
        for signal, value in values.items():
            self.post("write", signal=signal, value=value)

    def scan(self, count=1):
        for _ in range(count):
            status = self.post("step", unit="scan")
        return status

    def edit(self, name, change):
        old = self.get("document", name=name)
        self.put("document", name=name, text=change(old["text"]), revision=old["revision"])

    def document(self, name):
        return next(item for item in self.get("project")["documents"] if item["name"] == name)

    def rewind(self):
        self.post("stop")
        self.post("reset")

    def halt(self):
        return until(lambda: (now := self.get("status"))["state"] != "running" and now)

    def job(self, route, **parameters):
        self.post(route, **parameters)
        return until(lambda: not (job := self.get("job"))["running"] and job)["result"]


class Workbench(Case):
    def ui(self, *arguments, **options):
        return Api(self.start(ZYKLUS, "ui", "--no-browser", *arguments, **options))

    def simulate(self, listing, name="a.kuax"):
        """Paused at time 0."""
        Path(name).write_text(listing)
        api = self.ui(name)
        self.assertEqual(api.get("diagnostics")["errors"], 0, api.get("diagnostics"))
        api.rewind()
        return api

    def example(self, name):
        api = self.ui()
        api.post("open", example=name)
        api.rewind()
        return api
