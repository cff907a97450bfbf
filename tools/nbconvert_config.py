"""Makes nbconvert execute a notebook on the Deno kernel without losing outputs.

The kernel of Deno 2.9 sends outputs from a queue, but reports a cell as done without waiting for
that queue. nbconvert stops listening at that report, and so drops about one output in twenty.
After each cell, this puts a marker in the same queue and listens until the marker arrives.
"""

from nbclient.util import ensure_async
from nbconvert.preprocessors import ExecutePreprocessor

MARKER = "end_of_outputs"
OUTPUTS = {"stream", "display_data", "update_display_data", "execute_result", "clear_output"}


class ExecuteAndCollect(ExecutePreprocessor):
    def preprocess(self, nb, resources=None, km=None):
        self.on_cell_executed = self.collect_late_outputs
        return super().preprocess(nb, resources, km)

    async def collect_late_outputs(self, cell, cell_index, **_):
        code = f'Deno.jupyter.broadcast("{MARKER}", {{}})'
        await ensure_async(self.kc.execute(code, silent=True, store_history=False))
        while True:
            message = await ensure_async(self.kc.iopub_channel.get_msg(timeout=self.timeout))
            if message["msg_type"] == MARKER:
                return
            if message["msg_type"] in OUTPUTS:
                self.process_message(message, cell, cell_index)


c = get_config()  # Jupyter provides this function to a configuration file.
c.Exporter.preprocessors = [ExecuteAndCollect]
c.ExecuteAndCollect.enabled = True
c.ExecuteAndCollect.record_timing = False
c.ExecuteAndCollect.timeout = 600
