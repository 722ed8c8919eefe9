"""Oversized input is refused by a process that has little memory and little processor time."""

import zipfile

import pytest

from tests.conftest import edit, spawn

resource = pytest.importorskip("resource", reason="capping a process needs a Unix")


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (1200 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def huge_file(small):
    with small.with_name("cadets.csv").open("wb") as file:
        file.truncate(2**33)


def zip_bomb(small):
    with (
        zipfile.ZipFile(
            small.with_name("cadets.csv"), "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as book,
        book.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(410):
            member.write(bytes(2**20))


def too_many_pairs(small):
    small.write_text(
        "version: 1\ndata: {people: people.csv, places: places.csv}\neligible: all\n"
        "goals: {placed: {}}\nlevels: [placed]\n"
    )
    small.with_name("places.csv").write_text("place\n" + "".join(f"A{k}\n" for k in range(1250)))
    small.with_name("people.csv").write_text("person\n" + "".join(f"{k}\n" for k in range(20_001)))


def endless_rows(small):
    small.with_name("cadets.csv").write_bytes(b"\n" * 30_000_000)


def one_endless_row(small):
    small.with_name("cadets.csv").write_bytes(b"a," * 80_000_000)


def deep_yaml(small):
    edit(small, "Small", "[" * 100_000)


def alias_bomb(small):
    laughs = "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k},' * 9}]\n" for k in range(15))
    edit(small, "name: Small", f"a0: &a0 ha\n{laughs}")


def alias_loop(small):
    edit(small, "Small", "&self [*self]")


def device(small):
    edit(small, "cadets.csv", "/dev/zero")


@pytest.mark.long
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (huge_file, "the limit is 1,000 MB"),
        (zip_bomb, "unpacked, the workbook is 410 MB"),
        (too_many_pairs, "over the limit of 25,000,000 pairs"),
        (endless_rows, "limit of 1,100,000 rows"),
        (one_endless_row, "row 1"),
        (deep_yaml, "limit of 20 deep"),
        (alias_bomb, "over 50,000 values"),
        (alias_loop, "limit of 20 deep"),
        (device, "not a file"),
    ],
)
def test_it_is_refused_within_the_caps(small, make, message):
    make(small)
    process = spawn("check", small, preexec_fn=cap)
    _, errors = process.communicate()
    assert process.returncode == 2, errors
    assert message in errors
