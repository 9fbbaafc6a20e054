import itertools
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fstsel import testing
from fstsel.authoring.case_results import wording_with
from fstsel.voice.voice import Voice

REWRITES = "HQ\theadquarters\nDLY\tis delayed\t0\twording\nDLY\tis running late\t1\twording\n"


@pytest.fixture
def grammar(tmp_path):
    def grammar(cases, encoding="utf-8"):
        (tmp_path / "g").mkdir(exist_ok=True)
        (tmp_path / "g" / "rewrites.tsv").write_text(REWRITES)
        (tmp_path / "g" / "cases.tsv").write_bytes(cases.encode(encoding))
        return tmp_path / "g"

    return grammar


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("To HQ at 5\tto headquarters at five", None),
        ("To HQ at 5\tto base at five", "to [-base-] {+headquarters+} at five"),
        ("It DLY\tit is delayed", None),
        ("It DLY\tit is running late | it is delayed", None),
        ("It DLY\tit is delayed | it is late", "it is {+running+} late"),
        ("It DLY\tit is delayed | it is running late | it waits", "missing:  [-it waits-]"),
        ("DLY DLY\tis delayed is delayed | is delayed is running late", "unlisted: {+is running late is delayed+}"),
        ("It DLY\t!it waits", None),
        ("It DLY\t!it is running late", "must not: it is running late"),
        ("It DLY again\t!late again", "got:      it is running late again"),
        ("cat\tcat\tK AE1 T", None),
        ("cat\t\tK AE T", None),
        ("cat\tcat\tK AE2 T", "K [-AE2-] {+AE1+} T"),
        ("HQ", "{+headquarters+}"),
    ],
)
def test_a_case_passes_or_shows_its_line_and_diff_without_a_voice(run, grammar, monkeypatch, row, complaint):
    monkeypatch.delattr(Voice, "__init__")
    status, output, _ = run("grammar", "test", grammar(f"# a comment\n{row}\n"))
    assert status == (complaint is not None)
    assert (complaint or "1 passed, 0 failed") in output
    assert ("cases.tsv, line 2" in output) == (complaint is not None)


WORDS = st.lists(st.sampled_from("ab"), min_size=1, max_size=4).map(tuple)


@given(WORDS, st.lists(st.lists(WORDS, min_size=1, max_size=2), max_size=3))
def test_a_forbidden_run_is_found_as_by_listing_every_wording(run_of_words, slots):
    wordings = [sum(parts, ()) for parts in itertools.product(*slots)]
    guilty = [wording for wording in wordings if "".join(run_of_words) in "".join(wording)]
    assert wording_with(run_of_words, slots) in (guilty or [None])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_update_changes_only_the_cells_that_failed(run, grammar, encoding):
    text = '# café\r\n\r\n"HQ, ""2"""\t{}\r\nHQ\tHeadquarters \t\r\nDLY\t{}\r\nHQ\t!headquarters\r\ncat\tcat\t{}\r\n3{}'
    folder = grammar(text.format("base", "is delayed | waits", "K AA1 T", ""), encoding)
    status, output, _ = run("grammar", "test", folder, "--update")
    assert (status, output.splitlines()[-1]) == (1, "1 passed, 1 failed, 4 updated")
    updated = text.format("headquarters two", "is delayed | is running late", "K AE1 T", "\tthree")
    assert (folder / "cases.tsv").read_bytes() == updated.encode(encoding)


def test_update_follows_the_header(run, grammar):
    folder = grammar("Note\tSpoken\tWritten\nours\tbase\tHQ\n")
    assert run("grammar", "test", folder, "--update")[0] == 0
    assert (folder / "cases.tsv").read_text() == "Note\tSpoken\tWritten\nours\theadquarters\tHQ\n"


def test_update_keeps_a_spreadsheets_commas_and_cells_of_several_lines(run, grammar):
    folder = grammar("")
    (folder / "cases.tsv").unlink()
    (folder / "cases.csv").write_text('written,spoken\n"HQ,\n2",base\n3,four\n')
    assert run("grammar", "test", folder, "--update")[0] == 0
    assert (folder / "cases.csv").read_text() == 'written,spoken\n"HQ,\n2",headquarters two\n3,three\n'


def test_settings_and_further_grammars_apply(run, grammar, tmp_path):
    (tmp_path / "over").mkdir()
    (tmp_path / "over" / "rewrites.tsv").write_text("HQ\tbase\n")
    folder = grammar("HQ\tbase\n03/04/2020\t!march\n")
    assert "0 passed" in run("grammar", "test", folder)[1]
    assert run("grammar", "test", folder, "--grammar", "over", "--set", "text.day_first=true")[0] == 0


def test_the_language_has_cases_too(run):
    status, output, _ = run("grammar", "test", "en")
    assert status == 0
    assert int(output.split()[0]) == len(testing.cases("en")) > 200


@pytest.mark.parametrize("row", ["\tspoken", "HQ\t!", "HQ\ta |", "HQ\ta | !b", "HQ\ta\tb\tc"])
def test_a_bad_case_is_reported_by_line(fails, grammar, row):
    assert "cases.tsv, line 2" in fails("grammar", "test", grammar(f"1\tone\n{row}\n"))


def test_no_cases_is_no_pass(fails, grammar):
    assert "has no cases" in fails("grammar", "test", grammar("# none yet\n"))


def test_a_users_suite_gets_one_test_a_case(grammar, tmp_path):
    grammar("HQ\theadquarters\nHQ 2\tbase two\n")
    (tmp_path / "test_mine.py").write_text(
        "import fstsel.testing, pytest\n"
        "@pytest.mark.parametrize('case', fstsel.testing.cases('g'))\n"
        "def test_case(case): case.check()\n"
    )
    output = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed" in output
    assert "test_case[cases.tsv:2: HQ 2]" in output
    assert "[-base-] {+headquarters+} two" in output


@pytest.mark.parametrize("mark", ";,")
@pytest.mark.parametrize("header", ["", "Written;Spoken;Phones\r\n"])
def test_cases_saved_with_semicolons_or_commas_are_read_and_updated_in_kind(run, grammar, mark, header):
    text = f'{header}"# a ""note""";;\r\nHQ;base;\r\n"HQ, 2";headquarters two;\r\n3;;\r\n'.replace(";", mark)
    folder = grammar(text)
    assert "1 passed, 2 failed" in run("grammar", "test", folder)[1]
    assert run("grammar", "test", folder, "--update")[0] == 0
    updated = text.replace("base", "headquarters").replace(f"3{mark}", f"3{mark}three")
    assert (folder / "cases.tsv").read_bytes() == updated.encode()


def test_commas_in_a_list_of_written_texts_stay_text(grammar):
    texts = ["It costs $1,250.", "Yes, HQ; go."]
    assert [case.written for case in testing.cases(grammar("\n".join(texts)))] == texts


@pytest.mark.parametrize("text", ["HQ, headquarters\n3, three\n", "HQ;base\n3\n4\n"])
def test_cases_whose_delimiter_is_in_doubt_are_refused_and_left_alone(fails, grammar, text):
    folder = grammar(text)
    assert "start the file with the header" in fails("grammar", "test", folder, "--update")
    assert (folder / "cases.tsv").read_text() == text
