"""Bytes between processes: pickled messages on a stream socket, each behind its length, and pipes."""

import fcntl
import os
import pickle
import select
import socket
from collections.abc import Iterator
from typing import Any

_HEADER = 8
"""The bytes that give a message's length."""
_FIRST_FREE = 4


def socket_pair() -> tuple[socket.socket, socket.socket]:
    """A socket pair above descriptor 3. The lower ones may be free here, but a keeper replaces them."""
    near, far = socket.socketpair()
    with near, far:
        return _duplicate(near), _duplicate(far)


def _duplicate(end: socket.socket) -> socket.socket:
    twin = socket.socket(fileno=fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, _FIRST_FREE))
    twin.setblocking(True)
    return twin


def write_all(descriptor: int, data: bytes) -> None:
    """Write every byte, also if a signal cuts a write short or the reader has made the pipe non-blocking."""
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            select.select([], [descriptor], [])


def frame(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(_HEADER) + data


def send(channel: socket.socket, message: object) -> None:
    """Send all of the message, however many signals cut the writing short."""
    channel.sendall(frame(message))


def receive(channel: socket.socket) -> Any:
    """Wait for one message, and read nothing beyond it. Raises EOFError if the other side hangs up."""
    return pickle.loads(_read(channel, int.from_bytes(_read(channel, _HEADER))))


def _read(channel: socket.socket, size: int) -> bytearray:
    data = bytearray(size)
    rest = memoryview(data)
    while rest:
        count = channel.recv_into(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
    return data


def take_messages(buffer: bytearray) -> Iterator[Any]:
    """Remove the complete messages from the front of `buffer`."""
    while len(buffer) >= (end := _HEADER + int.from_bytes(buffer[:_HEADER])):
        data = buffer[_HEADER:end]
        del buffer[:end]
        yield pickle.loads(data)
