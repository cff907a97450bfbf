"""Presses Stop on real kernels during each kind of cell; notebook_stop.ts starts this."""

import queue
import random
import sys
import time
from contextlib import contextmanager

from jupyter_client.manager import start_new_kernel

checkpoint, rounds = sys.argv[1], int(sys.argv[2])
SETUP = f"""
import assert from "node:assert/strict";
import {{ simulate, theory }} from "scmimo";
import {{ checkpointFile }} from "scmimo/io";
let rows = "kept";
const small = {{ channel: "rayleigh", antennas: 16, users: 4, taps: 8, frameLength: 256 }};
const checkpoint = checkpointFile({{ file: {checkpoint!r} }});
const onProgress = () => Deno.jupyter.broadcast("running", {{}});
const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));
"""
RUNS = {
    "two workers": "workers: 2",
    "the kernel's thread": "workers: 1",
    "a function": "precoder: ({ channel }) => channel.conj()",
    "a module": "precoder: '../examples/precoders/neumann.ts'",
    "calibration": "correlation: 0.5, targetIntervalDb: 1e-4",
    "a checkpoint": "checkpoint",
}
# A worker may finish the job in hand, but one that went on would keep a core busy.
IS_IDLE = """{
  for (let tries = 0; true; tries++) {
    const before = process.cpuUsage();
    await sleep(500);
    if (process.cpuUsage(before).user < 20_000) break;
    assert.ok(tries < 5, "a worker still runs");
  }
  assert.equal(rows, "kept");
}"""
RESUMES = """{
  const stopped = await simulate({ ...small, frames: 1e7, checkpoint, timeBudget: 0.001 });
  const fresh = await simulate({ ...small, frames: stopped.rows[0].frames });
  assert.equal(stopped.rows[0].sinrDb, fresh.rows[0].sinrDb);
}"""
LONG_RUN = "rows = await simulate({ ...small, frames: 1e7 })"
BUSY_CELL = "{ const end = Date.now() + 1500; while (Date.now() < end); }"
IMPORTS = """import { Plot, plot } from "scmimo/display";
import { dftMatrix } from "scmimo/reference";"""
STUCK = "({ channel }) => { while (channel.shape[0] > 1); return channel; }"
# Each of these ends as its second item says, when Stop lands in it.
PLAIN_CELLS = {
    "figures": ("for (;;) plot({ marks: [Plot.dotY([1, 3, 2])] })", "Stopped"),
    "a long wait": ("await sleep(3000)", "ok"),
    "a loop that awaits": ("for (;;) await theory({ angularSpread: 5 })", "Stopped"),
    "a run whose own code is stuck": (f"await simulate({{ ...small, precoder: {STUCK} }})", "Stopped"),
    "code before a run": (f"{BUSY_CELL} {LONG_RUN}", "Stopped"),
    "an endless loop": ("for (;;);", "Error"),
}


@contextmanager
def kernel(name):
    manager, client = start_new_kernel(kernel_name=name)
    try:
        yield manager, client
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def expect_end(client, wanted, code):
    """The next cell to end must do so as `wanted`: a status, or the name of an error."""
    try:
        message = client.get_shell_msg(timeout=30)
    except queue.Empty:
        sys.exit(f"The kernel hangs at {code}")
    # A kernel that starts slowly is asked for its details twice, and answers twice.
    if message["msg_type"] != "execute_reply":
        return expect_end(client, wanted, code)
    content = message["content"]
    if content.get("ename", content["status"]) != wanted:
        sys.exit(f"{code} ended with {content}, and not {wanted}")


def expect(client, code):
    client.execute(code)
    expect_end(client, "ok", code)


def press_stop(manager, client, cells, sign="status", longest_wait=0.3):
    """Queues the cells, and presses Stop soon after the first has sent a message of kind `sign`."""
    first, *_ = [client.execute(code) for code, _ in cells]
    while True:
        message = client.get_iopub_msg(timeout=30)
        if message["msg_type"] == sign and message["parent_header"].get("msg_id") == first:
            break
    time.sleep(random.uniform(0.1, longest_wait))
    manager.interrupt_kernel()
    for code, wanted in cells:
        expect_end(client, wanted, code)


def stop_run(manager, client, options, waiting=()):
    run = f"rows = await simulate({{ ...small, frames: 1e7, onProgress, {options} }})"
    press_stop(manager, client, [(run, "Stopped"), *waiting], "running", 1)


def check_our_kernel():
    cancelled = [(LONG_RUN, "aborted"), ("rows = 1", "aborted")]
    for _ in range(rounds):
        with kernel("deno") as (manager, client):
            press_stop(manager, client, [(IMPORTS + BUSY_CELL, "ok"), *cancelled], longest_wait=0.5)
            expect(client, "dftMatrix({ frameLength: 2 })")
    with kernel("deno") as (manager, client):
        expect(client, SETUP + IMPORTS)
        for _ in range(rounds):
            for cell in PLAIN_CELLS.values():
                press_stop(manager, client, [cell, *cancelled])
            for options in RUNS.values():
                stop_run(manager, client, options, cancelled)
        expect(client, IS_IDLE)
        expect(client, RESUMES)
        failing = [("throw new RangeError()", "RangeError"), *cancelled]
        for code, _ in failing:
            client.execute(code)
        for code, wanted in failing:
            expect_end(client, wanted, code)
        check_outputs(client)
    print("With `deno task lab`, Stop and errors cancel the waiting cells, and nothing hangs.")


def check_outputs(client):
    """Deno's kernel would report this cell as done before its large value."""
    code = 'console.log(1); console.log = () => {}; ({ [Symbol.for("Jupyter.display")]: () => ({ x: "x".repeat(2e6) }) })'
    kinds = []
    client.execute_interactive(code, output_hook=lambda output: kinds.append(output["msg_type"]))
    if sorted(kinds) != ["execute_input", "execute_result", "status", "status", "stream"]:
        sys.exit(f"A cell gave {kinds}")


def check_plain_kernel():
    with kernel("plain") as (manager, client):
        expect(client, SETUP)
        stop_run(manager, client, RUNS["two workers"], [(BUSY_CELL, "ok"), (LONG_RUN, "Stopped")])
        # Jupyter has no signal to send on Windows.
        for mode in ["message"] if sys.platform == "win32" else ["message", "signal"]:
            # A run may start again once the kernel has been idle for a second.
            time.sleep(2)
            manager.kernel_spec.interrupt_mode = mode
            stop_run(manager, client, RUNS["the kernel's thread"])
        expect(client, IS_IDLE)
    print("On Deno's own kernel, Stop ends a run, and the waiting cells start none.")


random.seed(1)
check_our_kernel()
check_plain_kernel()
