"""The frames of docs/protocol.md: a prefix of fixed length, JSON text, and the bytes of the arrays."""

from __future__ import annotations

import json
import math
import struct
from io import RawIOBase
from typing import Any, Dict

import numpy as np

from ._errors import ServerError

Message = Dict[str, Any]

_MAGIC = b"SPAL"
_VERSION = 1
_PREFIX = struct.Struct("<4sIQQ")
_ALIGNMENT = 8


def write(stream: RawIOBase, message: Message) -> None:
    """Sends a message, whose arrays are contiguous and of float64 or int32, without copying them."""
    pieces: list[bytes | memoryview] = []
    end = 0

    def replace(value: Any) -> Any:
        nonlocal end
        if isinstance(value, dict):
            return {key: replace(field) for key, field in value.items()}
        if isinstance(value, list):
            return [replace(element) for element in value]
        if isinstance(value, float) and not math.isfinite(value):
            return {"$number": json.dumps(value)}
        if not isinstance(value, np.ndarray):
            return value
        offset = end + -end % _ALIGNMENT
        pieces.extend([bytes(offset - end), value.view(np.uint8).data])
        end = offset + value.nbytes
        return {"$array": "int32" if value.itemsize == 4 else "float64", "offset": offset, "length": value.size}

    text = json.dumps(replace(message)).encode()
    for piece in [_PREFIX.pack(_MAGIC, _VERSION, len(text), end) + text, *pieces]:
        rest = memoryview(piece)
        while len(rest) > 0:
            rest = rest[stream.write(rest):]


def read(stream: RawIOBase) -> Message:
    """Waits for a message. Raises EOFError if the stream ends first."""
    prefix = _read_bytes(stream, _PREFIX.size)
    magic, version, text_length, data_length = _PREFIX.unpack(prefix)
    if (magic, version) != (_MAGIC, _VERSION):
        raise ServerError(
            f"Node wrote {bytes(prefix)!r} where a frame of version {_VERSION} of the protocol should start. "
            "Does something in NODE_OPTIONS print?"
        )
    body = _read_bytes(stream, text_length + data_length)

    def revive(value: Message) -> Any:
        if "$array" in value:
            return np.frombuffer(body, value["$array"], value["length"], text_length + value["offset"]).copy()
        return float(value["$number"]) if "$number" in value else value

    message: Message = json.loads(body[:text_length], object_hook=revive)
    return message


def _read_bytes(stream: RawIOBase, count: int) -> bytearray:
    buffer = bytearray(count)
    rest = memoryview(buffer)
    while len(rest) > 0:
        received = stream.readinto(rest)
        if not received:
            raise EOFError
        rest = rest[received:]
    return buffer
