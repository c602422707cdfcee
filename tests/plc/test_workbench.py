"""The workbench of a live controller."""

import json
import re
import signal
import socket
from pathlib import Path

from client import Api
from support import COUNTER, MW, RUNNING, A, Case, E, M, until, write_listing

LISTING = "!E 62,00 = M 00,00\n!M 00,00 = A 62,00\n!N E 62,00 = M 00,00\n!A 62,00 = A 62,01\n"


class Live(Case):
    def live(self, listing, *flags):
        plc, client = self.plc(listing, "--http", "0", *flags)
        api = Api(plc)
        until(lambda: api.get("status")["state"] == "running")
        return plc, client, api

    def metrics(self, api):
        text = api.raw("GET", "/metrics", Authorization=None)[1].decode()
        return {name: float(value) for name, value in re.findall(r"(?m)^zyklus_(\S+) (\S+)$", text)}

    def health(self, api):
        status, body, _ = api.raw("GET", "/health", Authorization=None)
        return status, json.loads(body)["status"]

    def test_it_shows_the_scan_and_changes_nothing(self):
        for engine in ("interp", "native"):
            plc, client, api = self.live(LISTING, "--engine", engine, "--allow-writes")
            client.set_bit(E, 1)
            until(lambda api=api: api.values("A62.00", "M00.00") == [1, 0])
            operands = api.get("listing", file="a.ac31", **{"from": 2, "to": 2})["sentences"][0][
                "operands"
            ]
            self.assertEqual([item["value"] for item in operands], [1, 1])
            self.assertIn("E62.00", str(api.get("why", signal="A62.01")))
            self.assertEqual(api.get("trace", signals="A62.00")["curves"][0]["points"][-1][1], 1)
            self.assertIn("!PE", api.get("document", name="a.ac31")["text"])
            for call in (
                "POST write",
                "POST force",
                "POST release",
                "POST stop",
                "POST run",
                "POST quit",
                "PUT document",
            ):
                api.refuses(403, "--allow-control", call, signal="E62.00", value=0)
            api.refuses(409, "only for a simulation", "GET choices")
            self.assertEqual(api.raw("POST", "/api/write", " " * 70000)[0], 413)
            self.assertEqual(client.bit(A), 1)
            plc.end()

    def test_control_health_and_metrics(self):
        plc, client, api = self.live(LISTING, "--allow-control")
        api.post("write", signal="E62.00", value=1)
        until(lambda: client.bit(A))
        plc.says("the workbench sets E62.00 to 1")
        api.refuses(409, "only for a simulation", "POST step")
        api.refuses(409, "read-only while", "POST write", signal="KW01.00", value=1)
        self.assertEqual(self.health(api), (200, "ok"))
        api.post("force", signal="A62.02", value=1)
        until(lambda: client.bit(A + 2) and self.metrics(api)["forced_operands"] == 1)
        api.post("stop")
        until(lambda: self.health(api) == (503, "stopped"))
        self.assertEqual((client.bit(RUNNING), client.bit(A), client.bit(A + 2)), (0, 0, 0))
        api.post("run")
        until(lambda: self.metrics(api)["running"] and client.bit(A + 2))
        metrics = self.metrics(api)
        self.assertEqual((metrics["starts_total"], metrics["cycle_seconds"]), (2, 0.01))
        self.assertGreater(metrics["scans_total"], 0)
        self.assertGreater(metrics['scan_seconds{quantile="0.99"}'], 0)

    def test_forcing_wired_operands(self):
        device, rack = self.device()
        wires = "E62.00 = RACK discrete 0\nA62.00 - A62.01 = RACK coil 16\n"
        Path("a.io").write_text(f"device RACK tcp 127.0.0.1:{device.port} timeout 10s\n{wires}")
        plc, client, api = self.live(LISTING, "--io", "a.io", "--allow-control")
        api.refuses(409, "force it instead", "POST write", signal="E62.00", value=1)
        self.assertEqual(self.metrics(api)['device_up{device="RACK"}'], 1)
        api.post("force", signal="E62.00", value=1)
        api.post("force", signal="A62.00", value=0)
        until(lambda: rack.bit(17) and not rack.bit(16))
        until(lambda: len(api.get("status")["forced"]) == 2)
        api.post("release")
        until(lambda: not rack.bit(17) and not client.bit(E))
        api.post("force", signal="A62.00", value=1)
        until(lambda: rack.bit(16))
        plc.end()
        self.assertEqual(rack.bit(16), 0)

    def test_a_record_with_forces_replays_exactly(self):
        plc, client, api = self.live(
            COUNTER.replace("!N E", "!E 62,00 = M 00,00\n!N E"),
            "--allow-control",
            "--record",
            "run.csv",
        )
        api.post("force", signal="E62.00", value=1)
        api.post("force", signal="MW00.01", value=7)
        until(lambda: client.words(MW)[0] > 3)
        client.set_bit(E, 0)
        api.post("release", signal="MW00.01")
        until(lambda: client.words(MW + 1)[0] > 9)
        api.post("release", signal="E62.00")
        until(lambda: not client.bit(M))
        last = client.words(MW, 2)
        plc.end()
        command = "sim a.ac31 --stimulus run.csv --watch MW00.00,MW00.01 --trace -"
        trace = self.zyklus(0, *command.split())
        self.assertEqual([int(cell) for cell in trace.split()[-1].split(",")[1:]], last)

    def test_an_online_change_waits_for_the_release_of_forces(self):
        plc, client, api = self.live(LISTING, "--allow-control")
        api.post("force", signal="E62.00", value=1)
        until(lambda: client.bit(A))
        write_listing("!E 62,05 = A 62,05\n")
        plc.send(signal.SIGHUP)
        plc.says("refused while operands are forced")
        api.post("release", signal="E62.00")
        until(lambda: not client.bit(A))
        for count in range(1, 6):
            plc.send(signal.SIGHUP)
            api.get("flow")
            plc.says("the program is changed", count)
        until(lambda: self.metrics(api)["online_changes_total"] == 5)
        self.assertIn("62,05", api.get("document", name="a.ac31")["text"])
        plc.end()

    def test_a_force_counts_before_a_scan_has_seen_it(self):
        plc, client, api = self.live(LISTING, "--allow-control", "--cycle", "1s")
        api.post("force", signal="A62.05", value=1)
        api.refuses(409, "shares its memory", "POST force", signal="A62.00:W", value=0)
        plc.send(signal.SIGHUP)
        plc.says("refused while operands are forced")
        api.post("force", signal="A62.06", value=1)
        api.post("release")
        client.set_bit(E, 1)
        until(lambda: client.bit(A))
        self.assertEqual(
            (client.bit(A + 5), client.bit(A + 6), api.get("status")["forced"]), (0, 0, [])
        )

    def test_clients_that_stall_do_not_hold_up_the_scans(self):
        plc, client, api = self.live(COUNTER, "--cycle", "1ms")
        client.set_bit(E, 1)
        signals = ",".join(["MW00.00"] * 1000)
        stream = f"GET /api/events?token={api.token}&signals={signals} HTTP/1.1\r\n"
        for request in ("GET / HT", f"{stream}Host: localhost\r\n\r\n") * 8:
            peer = socket.socket()
            self.addCleanup(peer.close)
            peer.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
            peer.connect(("127.0.0.1", api.port))
            peer.sendall(request.encode())
        first = client.words(MW)[0]
        until(lambda: client.words(MW)[0] > first + 1000)
        self.assertEqual(self.health(api), (200, "ok"))
        plc.end()
