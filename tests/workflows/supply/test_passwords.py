"""Passwords and keys go to the system's store, and to no file."""

import shutil
import subprocess
import sys

import pytest
from keyring.backends import fail, null

from marcedit_cn.document.settings import Settings
from marcedit_cn.errors import InputError
from marcedit_cn.workflows.servers import passwords
from marcedit_cn.workflows.servers.addresses import server_named
from marcedit_cn.workflows.tasks import steps, storage
from marcedit_cn.workflows.tasks.task import Task
from tests.records import ROOT
from tests.workflows.supply.keystore import all_bytes, using
from tests.workflows.supply.mock import behind_login, mock_server
from tests.workflows.supply.test_matching import OCLC, book
from tests.workflows.supply.test_sru import FAILED, FOUND, THEIRS, unpaced

RELEASED = ROOT / "tests" / "releases" / "passwords-1"
ANN, KEYED, BOB = (
    "http://ann@127.0.0.1:9/db",
    "http://127.0.0.1:9/sru?version=1.2&wskey=",
    "http://bob@127.0.0.1:9/db",
)
NO_STORE = pytest.mark.parametrize("absent", [fail.Keyring, null.Keyring])


@pytest.mark.parametrize(
    ("source", "written"),
    [
        ("HTTPS://ann:p@ss:w@host:210/db", "HTTPS://ann@host:210/db"),
        (
            "http://host/db?x-username=ann&x-password=p&apiKey=k#top",
            "http://host/db?x-username=ann&x-password=&apiKey=#top",
        ),
        ("http://host:210/a@b?recordSchema=marcxml", "http://host:210/a@b?recordSchema=marcxml"),
        ("http://host/db?sortKeys=date&author=x", "http://host/db?sortKeys=date&author=x"),
        ("//share/a:b@c?key=1.mrc", "//share/a:b@c?key=1.mrc"),
    ],
)
def test_what_may_be_written(source, written):
    assert (passwords.keep(source), passwords.with_secrets(written)) == (written, source)


@pytest.mark.parametrize(
    "address", ["ftp://a:hush@host/", "http://a:hush/x@host/", "a:hush@host", "host?key=hush"]
)
def test_an_address_that_is_refused_is_shown_without_its_secret(address):
    with pytest.raises(InputError, match="host") as refused:
        server_named(address)
    assert "hush" not in str(refused.value)


@pytest.mark.parametrize(
    ("password", "encoding"), [("€ /#?@:%", "utf-8"), ("été", "utf-8"), ("été", "latin-1")]
)
def test_a_stored_password_is_sent_and_is_in_no_file(look_up, home, password, encoding):
    with mock_server(THEIRS, behind_login(f"ann:hush{password}".encode(encoding))) as server:
        name = passwords.keep(passwords.with_login(server.address, "ann", "hush" + password))
        assert look_up([book(OCLC)], unpaced(name)).summary() == FOUND
    assert b"hush" not in all_bytes(home) + name.encode()


def test_a_password_typed_into_the_address_works(look_up):
    with mock_server(THEIRS, behind_login("ann:5 €".encode())) as server:
        assert look_up([book(OCLC)], unpaced(server.address.replace("//", "//ann:5 €@"))).summary() == FOUND


def test_another_address_does_not_get_it_and_the_failure_says_what_to_do(look_up):
    with mock_server(THEIRS, behind_login(b"ann:hush")) as server:
        name = passwords.keep(passwords.with_login(server.address, "ann", "hush"))
        results = look_up([book(OCLC)], unpaced(name + "2"))
    assert (results.summary(), "No password is stored" in results.failures[0]) == (FAILED, True)


def test_a_task_is_saved_without_it(tmp_path):
    storage.save(Task(path := tmp_path / "t.json", (steps.Supply((KEYED + "hush", "a.mrc")),)))
    assert storage.load(path).steps[0].sources == (KEYED, "a.mrc")
    assert passwords.with_secrets(KEYED) == KEYED + "hush"


def test_those_that_a_release_stored_are_moved(home):
    shutil.copytree(RELEASED, home / "config")
    for _again in range(2):
        passwords.move_to_store(Settings.load())
    settings, task = Settings.load(), storage.load(storage.locate("Ask"))
    assert (settings.sources, settings.ticked_sources) == ([ANN, KEYED, "last-year.mrc"], [ANN, "nal"])
    assert (settings.zoom, task.steps) == (120, (steps.Fixes(), steps.Supply((BOB, "last-year.mrc"))))
    assert [*map(passwords.with_secrets, (ANN, KEYED, BOB))] == [
        "http://ann:s3cr%40t@127.0.0.1:9/db",
        KEYED + "K3Y",
        "http://bob:t4sk@127.0.0.1:9/db",
    ]
    assert not any(secret in all_bytes(home) for secret in (b"s3cr", b"K3Y", b"t4sk"))


def test_moving_one_does_not_displace_another():
    passwords.move_to_store(settings := Settings(sources=[KEYED + "A", KEYED + "B"]))
    assert (settings.sources, passwords.with_secrets(KEYED)) == ([KEYED, KEYED + "B"], KEYED + "A")


@NO_STORE
def test_with_no_store_nothing_is_lost_and_nothing_new_is_written(home, absent):
    shutil.copytree(RELEASED, home / "config")
    with using(absent()):
        passwords.move_to_store(Settings.load())
        assert all_bytes(home / "config") == all_bytes(RELEASED)
        assert (passwords.keep(KEYED + "new"), passwords.is_kept_until_closing(KEYED)) == (KEYED, True)
        assert passwords.with_secrets(KEYED) == KEYED + "new"


def test_a_password_is_forgotten_unless_a_task_needs_it(home, store):
    shutil.copytree(RELEASED, home / "config")
    (home / "config/tasks/odd.json").write_text('{"steps": [3, {"sources": 4}]}', "utf-8")
    passwords.move_to_store(Settings.load())
    for name in (ANN, KEYED, BOB, "last-year.mrc"):
        passwords.forget(name)
    assert [name for _service, name in store.held] == [BOB]


def test_keyring_is_not_loaded_where_there_is_no_password():
    code = (
        "import sys; from marcedit_cn.workflows.servers import passwords as p;"
        "p.move_to_store(p.Settings(sources=['http://host/db'])); p.with_secrets('http://host/db');"
        "print('keyring' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"False"
