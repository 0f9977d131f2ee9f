"""Stop this program in good order if modehop is killed and cannot ask it to."""

import os
import signal
import threading
import time


def follow(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os.kill(os.getpid(), signal.SIGTERM)


threading.Thread(target=follow, args=[int(os.environ["MODEHOP_PID"])], daemon=True).start()
