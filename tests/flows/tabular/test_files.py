import csv
import io
import zipfile

import polars as pl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from wearout.flows.errors import RefusedError
from wearout.flows.tabular import files, limits


def cells(data, encoding=None):
    return files.parse(data if isinstance(data, bytes) else data.encode(), encoding).rows["cells"].to_list()


def refusal(data):
    with pytest.raises(RefusedError) as raised:
        cells(data)
    return raised.value


def workbook(fill):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        fill(book.add_worksheet())
    return buffer.getvalue()


CELL = st.text('ab1é"\\ ,;\n', max_size=6)


@given(
    st.lists(st.lists(CELL, min_size=4, max_size=4), max_size=6),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_pythons_csv_writes_is_read_back(rows, separator, quoting):
    rows = [["asset", "start", "end", "text"], *(["x" + row[0], *row[1:]] for row in rows)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(rows)
    assert cells(text.getvalue()) == rows


def test_a_stray_quote_swallows_no_row():
    text = 'a,b,c\n1,"open,x\n2,fine,y\n3,a 2" pipe,z\n4,pipe 2",w\n'
    assert cells(text)[1:] == [
        ["1", '"open', "x"],
        ["2", "fine", "y"],
        ["3", 'a 2" pipe', "z"],
        ["4", 'pipe 2"', "w"],
    ]
    assert len(cells('a,b,c\n1,"open,x\n2,fine,y\n4,pipe 2",w\n')) == 4


def test_a_backslash_escapes_only_where_the_file_needs_it_to():
    assert cells('a,b\n1,"2\\" valve, seized"\n')[1] == ["1", '2" valve, seized']
    assert cells('a,b,c\n1,"line \\B\\"" low",2\n1,"C:\\",3\n')[1:] == [
        ["1", 'line \\B\\" low', "2"],
        ["1", "C:\\", "3"],
    ]


def test_decimal_commas_do_not_pass_for_the_separator():
    assert cells("Asset;Cost, total\nA;1,5\nB;2,5\nC;3,5\n")[1] == ["A", "1,5"]
    assert cells("Asset;Cost;Hours\n" + "A, hall 1, left;1,5;2,5\n" * 9)[1] == [
        "A, hall 1, left",
        "1,5",
        "2,5",
    ]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_that_show_themselves(encoding):
    assert cells("Anlage;Text\nLüfter;Größe 5 €\n".encode(encoding)) == [
        ["Anlage", "Text"],
        ["Lüfter", "Größe 5 €"],
    ]


def test_a_stray_windows_byte_in_utf8():
    assert cells("a,b\nLüfter,".encode() + b"caf\xe9\n")[1] == ["Lüfter", "café"]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Насос", "cp1251"), ("峰背促陵", "gbk"), ("Łożysko", "cp1250")]
)
def test_another_code_page_is_asked_for_and_not_guessed_from_a_few_words(name, encoding):
    data = f"a,b\n{name},1\n".encode(encoding)
    assert "row 2 is not UTF-8" in str(refusal(data))
    assert cells(data, encoding)[1] == [name, "1"]


def test_a_code_page_is_told_from_enough_text():
    line = "Замена подшипника насоса после аварийной остановки, течь масла из редуктора"
    assert cells(("a;b\n" + f"1;{line}\n" * 10).encode("cp1251"))[1] == ["1", line]


def test_a_workbook_keeps_row_numbers_late_text_ids_and_what_was_a_number():
    def fill(sheet):
        sheet.write_column(2, 1, [*range(1500), "A-7"])
        sheet.write_row(2, 2, [1.234, "1.234"])

    rows = files.parse(workbook(fill)).rows
    assert rows.filter(source_row=3)["cells"].to_list() == [["", "0", "1.2340", "1.234"]]
    assert rows.row(-1)[1:3] == (1503, ["", "A-7", "", ""])


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "empty"),
        (b" \r\n\n", "empty"),
        (b"\xef\xbb\xbf", "empty"),
        (b"%PDF-1.7\n\xe2\xe3\xcf\xd3", "not_a_table"),
        (bytes(range(256)) * 4, "not_a_table"),
        (b"<html><body>Please log in</body></html>", "not_a_table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
        (b"a," * 1001, "too_many_columns"),
        (b"a,b\n1," + b"x" * 100_001, "cell_too_long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, code):
    assert refusal(data).code == code


@pytest.mark.slow
def test_a_far_cell_is_refused_before_the_sheet_is_allocated():
    assert (
        refusal(workbook(lambda sheet: (sheet.write("A1", 1), sheet.write("XFD1048576", 1)))).code
        == "too_many_columns"
    )
    assert (
        refusal(workbook(lambda sheet: (sheet.write("A1", 1), sheet.write("ZZ1048576", 1)))).code
        == "too_many_cells"
    )


def test_a_workbook_that_unpacks_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_MEGABYTES", 1)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 1_000_001)
    assert "limit of 1 MB" in str(refusal(buffer.getvalue()))


def test_a_file_beyond_the_limit_is_not_opened(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(limits.FILE_MEGABYTES * 10**6 + 1)
    with pytest.raises(RefusedError, match="larger than the limit of 2000 MB"):
        files.read_bytes(tmp_path / "huge.csv")


def test_parquet_of_any_column_types():
    frame = pl.DataFrame({"n": [1.234], "list": [[1]], "none": [None]}).with_columns(
        span=pl.duration(minutes=90)
    )
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    assert cells(buffer.getvalue()) == [["n", "list", "none", "span"], ["1.2340", "", "", "5400 s"]]
