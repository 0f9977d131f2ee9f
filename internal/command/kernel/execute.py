"""Run the notebook on standard input, and write it with its outputs to standard output.

The first argument is a private folder for the kernel's sockets. The second, if not
empty, interrupts the cell that prints it. The exit status is 0 even if a cell fails;
the notebook's metadata then says which.
"""

import asyncio
import json
import os
import signal
import sys
from typing import Any

import nbformat
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

LONGEST_SOCKET_PATH = 90


async def main(folder: str, interrupt_at: str) -> None:
    source = json.load(sys.stdin.buffer)
    notebook = nbformat.v4.to_notebook_json(source)  # type: ignore[no-untyped-call]
    manager = AsyncKernelManager(
        kernel_name="gonb", connection_file=os.path.join(folder, "kernel.json")
    )
    # Unlike ports, sockets in a private folder cannot clash between parallel runs.
    if len(os.fsencode(folder)) < LONGEST_SOCKET_PATH:
        manager.transport = "ipc"
        manager.ip = os.path.join(folder, "k")

    interrupts: list[asyncio.Future[None]] = []

    class Client(NotebookClient):
        def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
            if interrupt_at and interrupt_at in msg["content"].get("text", ""):
                interrupts.append(asyncio.ensure_future(manager.interrupt_kernel()))
            return super().process_message(msg, cell, cell_index)

    client = Client(
        notebook,
        km=manager,
        record_timing=False,
        startup_timeout=300,
        # On a busy machine, the default of a few seconds would drop outputs.
        iopub_timeout=300,
        raise_on_iopub_timeout=True,
    )
    client.reset_execution_trackers()
    task = asyncio.current_task()
    assert task is not None
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        asyncio.get_running_loop().add_signal_handler(number, task.cancel)

    await client.async_start_new_kernel(stdout=sys.stderr)
    try:
        await client.async_start_new_kernel_client()
        for index, cell in enumerate(notebook.cells):
            try:
                await client.async_execute_cell(
                    cell, index, execution_count=client.code_cells_executed + 1
                )
            except (CellExecutionError, DeadKernelError) as error:
                died = isinstance(error, DeadKernelError)
                notebook.metadata["failure"] = {"cell": index, "died": died}
                break
    finally:
        if await manager.is_alive():
            await manager.shutdown_kernel(now=False)
        if client.kc is not None:
            client.kc.stop_channels()
    split = nbformat.v4.rwbase.split_lines(notebook)  # type: ignore[no-untyped-call]
    json.dump(split, sys.stdout, sort_keys=True)


asyncio.run(main(*sys.argv[1:]))
