"""Password stores for tests, so that none reaches the machine's own."""

from contextlib import contextmanager

import keyring
from keyring.backend import KeyringBackend
from keyring.backends import fail

from marcedit_cn.workflows.servers import passwords


class MemoryKeyring(KeyringBackend):
    priority = 0

    def __init__(self):
        super().__init__()
        self.held = {}

    def get_password(self, service, username):
        return self.held.get((service, username))

    def set_password(self, service, username, password):
        self.held[service, username] = password

    def delete_password(self, service, username):
        del self.held[service, username]


@contextmanager
def using(store):
    keyring.set_keyring(store)
    try:
        yield store
    finally:
        keyring.set_keyring(fail.Keyring())
        passwords._until_closing.clear()


def all_bytes(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())
