"""Who is let in, and what is refused before it costs anything."""

import json
import os
import random
import re
import signal
import socket
from pathlib import Path

from client import Workbench
from support import PATIENCE, ZYKLUS, until

LISTING = "L I00.00\n= O00.00\n"
NOT_AT_RANDOM = ("POST quit", "GET events", "POST open")
PROJECT = Path(__file__).parents[2]


def documented_routes():
    rows = re.findall(r"`(GET|PUT|POST) /api/(\w+)`", (PROJECT / "docs/api.md").read_text())
    return sorted({" ".join(row) for row in rows})


class Gate(Workbench):
    def test_the_first_line_is_an_address_on_loopback_with_a_new_token(self):
        first, second = self.ui(), self.ui()
        self.assertRegex(first.process.log, r"\Ahttp://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}\n")
        self.assertNotEqual(first.token, second.token)
        first.process.end(signal.SIGINT)

    def test_the_browser_gets_the_address(self):
        Path("browser").write_text('#!/bin/sh\necho "$1" >new && mv new address\n')
        Path("browser").chmod(0o755)
        process = self.start(ZYKLUS, "ui", env={**os.environ, "BROWSER": "./browser"})
        until(Path("address").exists)
        self.assertEqual(Path("address").read_text(), process.log.splitlines(True)[0])

    def test_wrong_calls(self):
        api = self.ui()
        self.assertIn("cannot listen", self.zyklus(2, "ui", "--http", str(api.port)))
        self.assertIn("a port is a number", self.zyklus(2, "ui", "--http", "x"))
        self.assertIn("cannot read gone.k200", self.zyklus(2, "ui", "gone.k200"))
        Path("a.kuax").write_text(LISTING)
        self.assertIn("is no cycle", self.zyklus(2, "ui", "a.kuax", "--cycle", "soon"))
        self.assertIn("no dialect `x`", self.zyklus(2, "ui", "a.kuax", "--dialect", "x"))
        self.assertIn("goes with --http", self.zyklus(2, "run", "a.kuax", "--allow-control"))
        short = self.start(ZYKLUS, "ui", env={**os.environ, "ZYKLUS_TOKEN": "short"})
        short.end(None, 2)
        self.assertIn("16 to 128", short.log)

    def test_the_token(self):
        api = self.ui(env={**os.environ, "ZYKLUS_TOKEN": "a-token-of-ones-own"})
        self.assertEqual(api.token, "a-token-of-ones-own")
        for path in ("/", "/api/status", "/api/events", "/api/nothing"):
            for token in (None, "Bearer ", f"Bearer {api.token[:-1]}x", f"Bearer {api.token}x"):
                self.assertEqual(api.raw("GET", path, Authorization=token)[0], 403)
        self.assertEqual(api.raw("POST", "/api/quit", Authorization=None)[0], 403)
        self.assertEqual(api.raw("GET", f"/?token={api.token}", Authorization=None)[0], 200)

    def test_host_and_origin(self):
        api = self.ui()
        here = f"127.0.0.1:{api.port}"
        for host in ("localhost:9000", "[::1]:80", here):
            self.assertEqual(
                api.raw("GET", "/api/status", Host=host, Origin=f"http://{host}")[0], 200
            )
        for host in ("site.example", "127.0.0.1.site.example", "localhost:1@site.example", "[::1"):
            for path in ("/api/status", "/app.js", "/health"):
                self.assertEqual(api.raw("GET", path, Host=host)[0], 403, host)
        for origin in (
            "null",
            "http://site.example",
            "http://127.0.0.1:1",
            f"http://{here}.example",
        ):
            self.assertEqual(api.raw("POST", "/api/quit", Origin=origin)[0], 403, origin)

    def test_the_page_has_a_strict_policy(self):
        api = self.ui()
        _, page, headers = api.raw("GET", "/")
        policy = headers["Content-Security-Policy"]
        self.assertRegex(policy, "^default-src 'none'; script-src 'self';.*frame-ancestors 'none'")
        self.assertNotIn("unsafe", policy)
        self.assertIn(policy.split("'nonce-")[1][:32].encode(), page)
        self.assertNotEqual(policy, api.raw("GET", "/")[2]["Content-Security-Policy"])
        for path in ("/../examples/press/press.k200", "/index.html", "/%2e%2e/x.js"):
            self.assertEqual(api.raw("GET", path)[0], 404)

    def test_bad_requests_say_why(self):
        api = self.simulate(LISTING)
        for body in ("{", "[]", '{"a": 1, "a": 2}', b"\xff", "[" * 5000):
            status, reply, _ = api.raw("POST", "/api/write", body)
            self.assertEqual((status, json.loads(reply)["code"]), (400, "json"))
        api.refuses(405, "takes POST", "GET write")
        api.refuses(400, "`value` must be a number", "POST write", signal="I00.00")
        api.refuses(400, "whole number", "POST write", signal="I00.00", value=0.5)
        api.refuses(400, "takes 0 or 1", "POST write", signal="I00.00", value=2)
        api.refuses(404, "neither an operand nor", "POST write", signal="X", value=1)

    def test_a_large_body_is_refused_before_it_is_sent(self):
        api = self.ui()
        with socket.create_connection(("127.0.0.1", api.port), PATIENCE) as peer:
            head = f"POST /api/open?token={api.token} HTTP/1.1\r\nHost: localhost\r\n"
            peer.sendall(f"{head}Content-Length: 999999999\r\n\r\n".encode())
            self.assertIn(b" 413 ", peer.recv(100))
        self.assertEqual(api.raw("POST", "/api/open", iter([b" " * 2**20] * 25))[0], 413)

    def test_events_are_pushed_and_the_oldest_stream_gives_way(self):
        api = self.simulate(LISTING)
        streams = [api.open("GET", "/api/events?signals=O00.00") for _ in range(17)]
        self.assertEqual(streams[-1].headers["Content-Type"], "text/event-stream")
        api.post("write", signal="I00.00", value=1)
        api.scan()
        events = (json.loads(line[6:]) for line in streams[-1] if line.strip())
        self.assertEqual(next(item for item in events if item["scans"])["values"][0]["value"], 1)
        self.assertIn(b"data: ", streams[0].read())
        api.process.end()
        for stream in streams:
            stream.close()

    def test_each_route_is_documented(self):
        rows = re.findall(r'"(\w+)", "/api/(\w+)"', (PROJECT / "src/server/routes.c").read_text())
        self.assertEqual(sorted(" ".join(row) for row in rows), documented_routes())

    def test_random_calls_get_an_answer_in_json(self):
        chance = random.Random(10)
        api = self.ui()
        routes = [route for route in documented_routes() if route not in NOT_AT_RANDOM]
        for example in ("press", "bottling", "lift", "mixer", "checkweigher"):
            api.post("open", example=example, discard=True)
            files = [item["name"] for item in api.get("project")["documents"]]
            signals = [item["signal"] for item in api.get("program")["operands"]]
            for _ in range(200):
                number = lambda: chance.choice([0, 1, 1, 2, 9, 60])  # noqa: E731
                name, file = chance.choice(signals), chance.choice(files)
                keys = ("value", "first", "count", "area", "scans", "from", "speed", "revision")
                given = {key: number() for key in keys}
                given.update(
                    signal=name,
                    signals=name,
                    file=file,
                    symbol=f"N{number()}",
                    text="",
                    never=f"%{name}",
                )
                given.update(
                    name=chance.choice([file, "warm start"]),
                    unit=chance.choice(["scan", "sentence"]),
                )
                given.update(
                    back=chance.choice(["true", "false"]),
                    writes=[{"scan": number(), "signal": name, "value": 1}],
                )
                given.update(breakpoints=[{"file": file, "line": number()}, {"condition": name}])
                given[chance.choice(list(given))] = chance.choice(
                    [None, -1, 1e300, "", "\u00e4" * 99, [], {}, [0]]
                )
                status, _ = api.call(*chance.choice(routes).split(), given)
                self.assertIn(status, (200, 400, 404, 409))
        api.process.end()
