"""Pickled messages on a stream socket, each behind its length."""

import pickle
import socket
from collections.abc import Iterator

_HEADER = 8


def frame(data: bytes) -> bytes:
    return len(data).to_bytes(_HEADER) + data


def send(channel: socket.socket, message: object) -> None:
    channel.sendall(frame(pickle.dumps(message, pickle.HIGHEST_PROTOCOL)))


def receive_frame(channel: socket.socket) -> bytes | None:
    """Wait for the one frame that the other side sends. None if it hangs up first."""
    buffer = bytearray()
    while chunk := channel.recv(1 << 20):
        buffer += chunk
        for data in take_frames(buffer):
            return data
    return None


def take_frames(buffer: bytearray) -> Iterator[bytes]:
    """Remove the complete frames from the front of `buffer`."""
    while len(buffer) >= (end := _HEADER + int.from_bytes(buffer[:_HEADER])):
        data = bytes(buffer[_HEADER:end])
        del buffer[:end]
        yield data
