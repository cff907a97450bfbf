"""Stands between Jupyter and Deno's kernel, and does what Jupyter expects of a kernel.

Usage: python kernel_relay.py DENO CONNECTION_FILE

The kernel of Deno 2.9 has three faults, which a library inside it cannot mend:

- It runs the waiting cells after Stop or an error. Here they are cancelled.
- Stop terminates whatever JavaScript runs next, which hangs the kernel if that is its event loop.
  So does ending a cell that has awaited anything. Here Stop creates a file, at which scmimo's
  functions throw. A cell that still goes on is terminated only where the kernel survives that.
- It reports a cell as done before the outputs have left its two queues, so they are lost or appear
  under the next cell. Here a marker follows them through each queue, and the report waits for it.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import zmq
from jupyter_client.connect import write_connection_file
from jupyter_client.session import Session

POLL_MILLISECONDS = 50
# Run All sends its cells one by one, so a cell can fail before the last has arrived.
QUEUE_MILLISECONDS = 100
SECONDS_TO_OBEY_STOP = 2
SECONDS_FOR_MARKERS = 10

# The requests, other than to execute, that the kernel answers.
QUESTIONS = {"kernel_info", "complete", "is_complete", "inspect", "history", "comm_info"}

MARKER = "scmimo_end_of_outputs"
# A cell may replace console.log.
KEEP_LOG = f'globalThis[Symbol.for("{MARKER}")] = console.log;'
SEND_MARKERS = (
    f'globalThis[Symbol.for("{MARKER}")]("{MARKER}"); Deno.jupyter.broadcast("{MARKER}", {{}});'
)
# tools/notebooks.ts looks for these words.
LOST_OUTPUT = "The kernel may have lost an output of this cell; run the cell again.\n"
NOT_TERMINATED = (
    "This cell stops when it ends or next calls scmimo. If you cannot wait, restart the kernel.\n"
)
# The kernel turns an import into an await.
AWAITS = re.compile(r"\b(await|import)\b")


class Relay:
    def __init__(self, deno: str, connection: dict, folder: Path) -> None:
        self.session = Session(key=connection["key"].encode())
        self.stop_file = folder / "stop"
        # It exists during a run, which lib/runtime/notebook_kernel.ts lets survive a termination.
        self.run_file = folder / "run"
        # Jupyter reaches the kernel's heartbeat and its prompts directly.
        direct = {name: connection[name] for name in ("ip", "hb_port", "stdin_port")}
        file, inner = write_connection_file(
            str(folder / "kernel.json"), key=self.session.key, **direct
        )
        self.context = zmq.Context()
        self.context.setsockopt(zmq.LINGER, 1000)
        self.context.setsockopt(zmq.SNDHWM, 0)
        self.shell = self.open(zmq.ROUTER, "bind", connection, "shell")
        self.control = self.open(zmq.ROUTER, "bind", connection, "control")
        self.outputs = self.open(zmq.PUB, "bind", connection, "iopub")
        self.kernel_shell = self.open(zmq.DEALER, "connect", inner, "shell")
        self.kernel_control = self.open(zmq.DEALER, "connect", inner, "control")
        self.kernel_outputs = self.open(zmq.SUB, "connect", inner, "iopub")
        self.kernel_outputs.subscribe(b"")
        self.kernel = subprocess.Popen(
            [deno, "jupyter", "--kernel", "--conn", os.path.realpath(file)],
            env={**os.environ, "SCMIMO_RELAY_FOLDER": os.path.realpath(folder)},
        )
        self.control_senders: dict = {}
        self.hears_outputs = False
        self.is_output_lost = False
        self.markers = 0
        self.stopped_at = None

    def open(self, kind: int, action: str, connection: dict, channel: str) -> zmq.Socket:
        socket = self.context.socket(kind)
        getattr(socket, action)(f"tcp://{connection['ip']}:{connection[channel + '_port']}")
        return socket

    def serve(self) -> None:
        # A subscription takes a moment, and what is published before it is lost.
        while not self.hears_outputs:
            self.session.send(self.kernel_shell, "kernel_info_request", {})
            self.await_reply()
            self.listen()
        self.execute_hidden(KEEP_LOG)
        while True:
            if self.listen(self.shell):
                self.answer(self.receive(self.shell), is_cancelled=self.stop_file.exists())
            if not self.shell.poll(0):
                self.forget_stop()

    def forget_stop(self) -> None:
        self.stop_file.unlink(missing_ok=True)
        self.stopped_at = None

    def receive(self, socket: zmq.Socket):
        """The next message with its `sender`, or None if it is damaged or wrongly signed."""
        try:
            sender, frames = self.session.feed_identities(socket.recv_multipart())
            return {**self.session.deserialize(frames), "sender": sender, "frames": frames}
        except (ValueError, TypeError, IndexError):
            return None

    def pass_on(self, socket: zmq.Socket, message: dict, receiver=()) -> None:
        socket.send_multipart([*receiver, b"<IDS|MSG>", *message["frames"]])

    def publish(self, kind: str, content: dict, request: dict) -> None:
        self.session.send(self.outputs, kind, content, parent=request["header"])

    def listen(self, *others: zmq.Socket) -> bool:
        """Serves control messages and outputs for a moment. Says whether `others` have a message."""
        handlers = {
            self.control: self.on_control,
            self.kernel_control: self.on_control_reply,
            self.kernel_outputs: self.on_output,
        }
        ready, _, _ = zmq.select([*handlers, *others], [], [], POLL_MILLISECONDS / 1000)
        if not ready and self.kernel.poll() is not None:
            sys.exit(self.kernel.returncode)
        for socket in handlers.keys() & ready:
            message = self.receive(socket)
            if message is not None:
                handlers[socket](message)
            elif socket is self.kernel_outputs:
                self.is_output_lost = True
        return any(socket in ready for socket in others)

    def on_control(self, request: dict) -> None:
        if request["msg_type"] != "interrupt_request":
            self.control_senders[request["msg_id"]] = request["sender"]
            self.pass_on(self.kernel_control, request)
            return
        self.stop_file.touch()
        self.stopped_at = self.stopped_at or time.monotonic()
        self.reply(self.control, request, "ok")

    def on_control_reply(self, reply: dict) -> None:
        sender = self.control_senders.pop(reply["parent_header"].get("msg_id"), None)
        if sender is not None:
            self.pass_on(self.control, reply, sender)

    def on_output(self, output: dict) -> None:
        self.hears_outputs = True
        kind, content = output["msg_type"], output["content"]
        if kind == MARKER or (kind == "stream" and content["text"].strip() == MARKER):
            self.markers += 1
        elif kind != "status" and content.get("code") not in (KEEP_LOG, SEND_MARKERS):
            self.pass_on(self.outputs, output)

    def reply(self, socket: zmq.Socket, request: dict, status: str) -> None:
        kind = request["msg_type"].replace("_request", "_reply")
        content = {"status": status}
        self.session.send(socket, kind, content, parent=request["header"], ident=request["sender"])

    def answer(self, request, is_cancelled: bool) -> None:
        if request is None:
            return
        self.publish("status", {"execution_state": "busy"}, request)
        waiting = []
        if request["msg_type"] == "execute_request" and is_cancelled:
            self.reply(self.shell, request, "aborted")
        elif request["msg_type"] == "execute_request":
            reply, cancels_others = self.execute(request)
            while cancels_others and self.shell.poll(QUEUE_MILLISECONDS):
                waiting.append(self.receive(self.shell))
            self.pass_on(self.shell, reply, request["sender"])
        elif request["msg_type"].removesuffix("_request") in QUESTIONS:
            self.pass_on(self.kernel_shell, request)
            self.pass_on(self.shell, self.await_reply(), request["sender"])
        self.publish("status", {"execution_state": "idle"}, request)
        for other in waiting:
            self.answer(other, is_cancelled=True)

    def execute(self, request: dict) -> tuple:
        """Runs a cell. Gives the kernel's reply, and whether the waiting cells are cancelled."""
        self.pass_on(self.kernel_shell, request)
        while not self.listen(self.kernel_shell):
            if self.stopped_at and time.monotonic() - self.stopped_at > SECONDS_TO_OBEY_STOP:
                self.terminate(request)
        reply = self.receive(self.kernel_shell)
        self.await_outputs(request)

        has_failed = reply["content"]["status"] == "error"
        stops_on_error = request["content"].get("stop_on_error", True)
        cancels_others = self.stop_file.exists() or (has_failed and stops_on_error)
        self.forget_stop()
        return reply, cancels_others

    def terminate(self, request: dict) -> None:
        self.stopped_at = None
        if self.run_file.exists() or not AWAITS.search(request["content"]["code"]):
            self.session.send(self.kernel_control, "interrupt_request", {})
        else:
            self.publish("stream", {"name": "stderr", "text": NOT_TERMINATED}, request)

    def execute_hidden(self, code: str, header=None) -> None:
        """Runs our own code. Under the `header` of a cell, late outputs stay with that cell."""
        content = {"code": code, "silent": True}
        self.session.send(self.kernel_shell, "execute_request", content, header=header)
        self.await_reply()

    def await_reply(self) -> dict:
        while not self.listen(self.kernel_shell):
            pass
        return self.receive(self.kernel_shell)

    def await_outputs(self, request: dict) -> None:
        self.markers = 0
        self.execute_hidden(SEND_MARKERS, request["header"])
        deadline = time.monotonic() + SECONDS_FOR_MARKERS
        while self.markers < 2 and time.monotonic() < deadline:
            self.listen()
        if self.markers < 2 or self.is_output_lost:
            self.publish("stream", {"name": "stderr", "text": LOST_OUTPUT}, request)
        self.is_output_lost = False


def main(deno: str, connection_file: str) -> None:
    connection = json.loads(Path(connection_file).read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory(dir=os.environ.get("SCMIMO_KERNEL_FOLDER")) as folder:
        relay = Relay(deno, connection, Path(folder))
        try:
            relay.serve()
        finally:
            relay.kernel.kill()
            relay.context.destroy()


if __name__ == "__main__":
    main(*sys.argv[1:3])
