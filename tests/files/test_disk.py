import os

import pytest

from scmip_lib import InputError
from scmip_lib.files import disk


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_usual_encodings_and_line_ends(tmp_path, encoding, ending):
    text = "name;to\nSäge;Größe 5 €\nFräse;café\n"
    (tmp_path / "t").write_bytes(text.replace("\n", ending).encode(encoding))
    assert disk.read_text(tmp_path / "t") == text


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Пила", "cp1251"),
        ("Piła", "cp1250"),
        ("Πριόνι", "cp1253"),
        ("Taşlama", "cp1254"),
        ("Säge", "cp850"),
        ("Säge", "mac_roman"),
        ("のこぎり", "shift_jis"),
        ("锯床", "gbk"),
    ],
)
def test_another_code_page_is_refused_until_it_is_named(word, encoding):
    data = f"name\n{word}\n".encode(encoding)
    with pytest.raises(InputError, match="line 2.*encoding="):
        disk.decode(data)
    assert disk.decode(data, encoding) == f"name\n{word}\n"


def test_a_word_that_two_code_pages_can_spell_is_not_read_in_silence():
    with pytest.warns(UserWarning, match="Frézièka.*cp1250"):
        disk.decode("Frézička".encode("cp1250"))


def test_a_stray_byte_does_not_garble_the_rest():
    with pytest.raises(InputError, match="not UTF-8 throughout"):
        disk.decode("voilà,".encode() + "Säge".encode("cp1252"))


@pytest.mark.parametrize("encoding", ["klingon", "hex", 5, "ascii"])
def test_a_wrong_encoding_is_named(encoding):
    with pytest.raises(InputError, match=str(encoding)):
        disk.decode("Säge".encode(), encoding)


def test_what_is_not_a_readable_file(tmp_path):
    (tmp_path / "empty").touch()
    causes = {"absent": "no file", "empty": "is empty", ".": "Cannot read"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            disk.read_text(tmp_path / name)
    with pytest.raises(InputError, match="not the name of a file"):
        disk.read_text(3)


@pytest.mark.parametrize("failing", ["fsync", "replace"])
def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch, failing):
    def full_disk(*args):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.csv"
    path.write_text("old")
    monkeypatch.setattr(os, failing, full_disk)
    with pytest.raises(InputError, match="No space left"):
        disk.write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs links and file modes")
def test_a_write_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    disk.write_atomically(link, "new")
    assert link.is_symlink()
    assert real.read_text() == "new"
    assert real.stat().st_mode & 0o777 == 0o640


def test_a_write_needs_a_place(tmp_path):
    for path in (tmp_path, tmp_path / "absent" / "plan.csv"):
        with pytest.raises(InputError, match="Cannot write"):
            disk.write_atomically(path, "new")
