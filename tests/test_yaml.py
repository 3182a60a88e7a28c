import pytest

from omegamult import InputError
from omegamult._yaml import read_mapping


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_files_as_editors_save_them(tmp_path, encoding, newline):
    path = tmp_path / "p.yml"
    path.write_text("# ω²\ndraws: 1e4\nseed: 010\nomega2: .3\n", encoding, newline=newline)
    assert read_mapping(path) == {"draws": 10_000, "seed": 10, "omega2": 0.3}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"seed: 1\nseed: 2", "line 2: 'seed' is given twice"),
        (b"- 1", "name: value"),
        (b"a: [1", "line 1"),
        (b"a: \xff", "not UTF-8"),
        (b"a: !!python/object/apply:print [1]", "constructor"),
        (b"a: " + b"[" * 5000, "Cannot read"),
        (b"#" * 2**21, "limit"),
    ],
    ids=range(7),
)
def test_bad_files_name_the_cause(tmp_path, content, message):
    (tmp_path / "p.yml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_mapping(tmp_path / "p.yml")
