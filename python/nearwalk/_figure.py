from __future__ import annotations

import base64
import html
import os
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Figure:
    """A drawn figure. A notebook displays it."""

    data: bytes = field(repr=False)
    suffix: str
    path: Path | None = None

    def save(self, path: str | os.PathLike[str]) -> None:
        if Path(path).suffix.lower() != self.suffix:
            raise ValueError(f"This figure is {self.suffix}. For another format, draw it with output={str(path)!r}.")
        Path(path).write_bytes(self.data)

    def _repr_png_(self) -> bytes | None:
        return self.data if self.suffix == ".png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.suffix == ".svg" else None

    def _repr_html_(self) -> str | None:
        if self.suffix == ".html":
            frame = '<iframe title="Nearwalk" sandbox="allow-scripts" width="100%" height="720" style="border: 0"'
            return f'{frame} srcdoc="{html.escape(self.data.decode())}"></iframe>'
        tag = {
            ".gif": '<img alt="A search" src="data:image/gif;base64,{}">',
            ".mp4": '<video controls src="data:video/mp4;base64,{}"></video>',
            ".pdf": '<embed width="100%" height="500" src="data:application/pdf;base64,{}">',
        }.get(self.suffix)
        return tag.format(base64.b64encode(self.data).decode()) if tag else None
