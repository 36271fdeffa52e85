"""A button that brings a file of any allowed size from the browser to the kernel."""

from collections.abc import Callable, Sequence
from importlib import resources
from typing import Any

import anywidget
import traitlets

#: Less than read_demand takes, since a Binder session has little memory.
_MOST_BYTES = 100_000_000


class FileChooser(anywidget.AnyWidget):
    """It calls ``on_change`` whenever ``content`` or ``status`` has changed."""

    _esm = (resources.files(__package__) / "chooser.js").read_text(encoding="utf-8")
    most_bytes = traitlets.Int(_MOST_BYTES).tag(sync=True)

    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__()
        #: The whole file, or None with the reason in ``status``.
        self.content: bytes | None = None
        self.status, self._on_change = "", on_change
        self._size, self._received = 0, bytearray()
        self.on_msg(self._receive)

    def _receive(self, widget: object, message: dict[str, Any], pieces: Sequence[bytes]) -> None:
        if message["step"] == "piece":
            self._received += pieces[0]
            return
        if message["step"] == "start":
            self.content, self._size, self._received = None, message["size"], bytearray()
            self.status = "Uploading…"
            if self._size > self.most_bytes:
                self.status = (
                    f"That file has {self._size / 1e6:,.0f} MB, and the limit is "
                    f"{self.most_bytes / 1e6:,.0f} MB. Split it, or leave out its oldest rows."
                )
        elif len(self._received) == self._size:
            self.content = bytes(self._received)
        else:
            self.status = "Only part of the file arrived. Choose it again."
        self._on_change()
