import codecs
import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXACT, EXAMPLES, FLOAT

from skewinterp import InputError, LimitError, Problem, read_problem
from skewinterp.io.text_files import parse_json
from skewinterp.rings.fields.scalars import read_scalar

WANTED = Problem(EXACT, [("i", "1/2 + k"), (-2, "3/2")], [("j", "-1/4")])
PLAIN = "side,node,value\nleft,i,0.5 + k\nleft,-2,1.5\nright,j,-0.25\n"
COMPONENTS = "l,0,1,0,0,.5,0,0,1\nl,-2,0,0,0,1.5,0,0,0\nr,0,0,1,0,-.25,0,0,0\n"


@pytest.fixture
def read(tmp_path):
    def read(content, ring=None):
        path = tmp_path / "problem.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_problem(path, ring)

    return read


def header(*suffixes):
    return ",".join(["side", *(word + s for word in ("node", "value") for s in suffixes)]) + "\n"


SPELLINGS = {
    "plain": PLAIN,
    "byte-order mark": codecs.BOM_UTF8 + PLAIN.encode(),
    "UTF-16": PLAIN.encode("utf-16"),
    "UTF-32": PLAIN.encode("utf-32"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "Windows-1252": ("Problème n° 1\n" + PLAIN.replace("-", "–")).encode("cp1252"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "no last newline": PLAIN.rstrip(),
    "tabs": PLAIN.replace(",", "\t"),
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'side,node,value\nL,i,"0,5 + k"\nL,-2,"1,5"\nR,j,"-0,25"\n',
    "upper case": PLAIN.upper(),
    "spaces": PLAIN.replace(",", " ,\u00a0 "),
    "empty rows": "\n,,\n" + PLAIN.replace("\n", "\n\n , ,\n"),
    "title": "Left and right values, 2024\n\n" + PLAIN,
    "title like a header": "Nodes, values and sides\n# columns: side, node, value\n" + PLAIN,
    "header twice": PLAIN.replace("right", "Side,Node,Value\nright"),
    "plural": PLAIN.replace("side,node,value", "side (L/R),nodes,values"),
    "commented condition": PLAIN + "#left,3,1\n# right,3,1\n",
    "sep line": "sep=;\n" + PLAIN.replace(",", ";"),
    "comments": PLAIN.replace("right", "# the other side\nright"),
    "typographic minus": PLAIN.replace("-", "−"),
    "column order": "Value,Note,Side,Node\n0.5+k,first,L,i\n-0.25,,R,j\n1.5,,l,-2\n",
    "row numbers": ",side,node,value\n0,left,i,0.5+k\n1,left,-2,1.5\n2,right,j,-0.25\n",
    "labels": "#,side,node,value\n#1,left,i,0.5+k\n#2,left,-2,1.5\n#3,right,j,-0.25\n",
    "components wxyz": header("_w", "_x", "_y", "_z") + COMPONENTS,
    "components 0123": header(*"0123") + COMPONENTS,
    "components ijk": header(" (re)", " (i)", " (j)", " (k)") + COMPONENTS,
    "JSON pairs": '{"left": [["i", "0.5+k"], [-2, 1.5]], "right": [[[0, 0, 1, 0], -25e-2]]}',
    "JSON mappings": '{"Left": {"i": "0.5+k", "-2": 1.5}, "right": {"j": -0.25}}'.encode("utf-16"),
    "JSON with comments": '// one\n[/* two\n*/["L", "i", "0.5+k"], '
    '["l", -2, 1.5], // [\n["r", "\\u006a", -0.25]]',
    "JSON rows": '[["L", "i", "0.5+k"], {"side":"left","node":-2,"value":1.5}, ["r", "j", -0.25]]',
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=list(SPELLINGS))
def test_spellings(read, content):
    assert read(content) == WANTED


def test_the_examples():
    assert read_problem(EXAMPLES / "two_sided.csv") == read_problem(EXAMPLES / "two_sided.json")
    assert read_problem(EXAMPLES / "components.csv", FLOAT).left[0][1] == FLOAT.base(1.5, 0, -2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: the file is empty"),
        ("side,node,value\n# none\n", "line 1: the table has a header, and no rows"),
        (PLAIN + "left,3,1 234.5\n", "line 5, column 3 .* a space separates thousands"),
        ('{"left": [["i", 1],]}', "line 1, column (19|20): invalid JSON: .*(value|trailing comma)"),
        ('{"left": [["i, 1]]}', "line 1, column 12: invalid JSON: unterminated string"),
        ('{"left": []} []', "column 14: invalid JSON: expecting the end"),
        ("left,i,1\n", "line 1: expected a header"),
        ("side,node\nleft,i\n", "line 1: expected one column 'value'"),
        ("side,node,value,value\n", "line 1: expected one column 'value'"),
        ("left,i,1\nside,node,value\n", "line 1: a condition stands above the header"),
        (PLAIN + "\nup,i,1\n", r"line 6, column 1 \(side\): expected left or right"),
        (PLAIN + "left,i\n", r"line 5, column 3 \(value\): the row ends"),
        (PLAIN + "left,,1\n", r"line 5, column 2 \(node\): the cell is empty"),
        (PLAIN + "left,3,1,5\n", "line 5, column 4: '5' stands under no heading"),
        (PLAIN + 'left,3,"1,234"\n', "line 5, column 3 .* ambiguous"),
        ("side;node;value\nl;1,5;1.234\n", "line 2, column 3 .* ambiguous"),
        (PLAIN + "left,1/2/2024,1\n", "line 5, column 2 .* looks like a date"),
        (PLAIN + "left,3,(.5)\n", "line 5, column 3 .* negative number"),
        (PLAIN + 'left,3,"(1,234.50)"\n', "line 5, column 3"),
        (PLAIN + "left,3,(5)\n", "line 5, column 3 .* negative number"),
        ("node;side;value\n#ÜBERLAUF!;left;4\n", "line 2, column 1"),
        ("id,side,node,value\n#2,lft,3,4\n", "line 2, column 2"),
        ('side,node,value,note\nl,1,2,"\nl,3,4,"\n', "line 2, column 4: .* on line 3"),
        ("side,node,i,j,k,value,i,j,k\n", "line 1: the heading i, j, k would be ignored"),
        ("side,node,node_im,value\n", "line 1: expected one column 'node'"),
        ("side,node,value,shift\n", "shifts need a JSON file"),
        (PLAIN + "left,2025-1-2,1\n", "looks like a date"),
        ('[{"side": "l", "node": 1, "node_i": 2, "value": 1}]', "'node_i' would be ignored"),
        ('{"left": [], "b": -3}', 'belongs inside "ring"'),
        (PLAIN + "#N/A,3,1\n", "line 5, column 1"),
        (PLAIN + "left,3,NaN\n", "line 5, column 3 .* missing or not finite"),
        (PLAIN + 'left,"3\n",1\nleft,z,1\n', "line 7, column 2"),
        (header(*"wxyz") + "l,0,i,0,0,1,0,0,0\n", "line 2, column 3 .* plain number"),
        (b"PK\x03\x04\x14\x00", "spreadsheet"),
        ('{"left": [["i", 1],\n ["j"]]}', "line 2, column 2: expected 2 entries"),
        ('{"left": [["i", null]]}', "line 1, column 17: expected a number or text, not null"),
        ('{"left": {"i": 1, "i": 2}}', "given twice"),
        ('{"left": [], "rigth": [["i", 1]]}', "unknown key 'rigth'"),
        ('{"left": [["i", 1]\n', "line 2, column 1: invalid JSON"),
    ],
)
def test_refusals_name_the_place_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"problem.txt: .*{message}"):
        read(content)


@pytest.mark.parametrize(
    "date", ["2024-01", "2024-12", "1-2024", "2024–01", "2024/01", "01/2024", "2024-01-15"]
)
def test_dates_are_no_differences_or_quotients(read, date):
    for content in (
        f"side,node,value\nleft,{date},1\n",
        f"side,node,value\nleft,'{date},1\n",
        f'{{"left": [["{date}", 1]]}}',
        f'{{"left": {{"{date}": 1}}}}',
        f'{{"left": [[1, ["{date}", 0, 0, 0]]]}}',
    ):
        with pytest.raises(InputError, match=r"line .* looks like a date"):
            read(content)


def test_fractions_and_spaced_differences_are_no_dates(read):
    problem = read("side,node,value\nleft,2024 - 1,12/2024\n")
    assert problem == Problem(EXACT, {2023: Fraction(3, 506)})


def test_limits(read, tmp_path):
    with pytest.raises(LimitError, match="nesting depth"):
        read("[" * 100_000)
    with pytest.raises(LimitError, match="line 5, column 3"):
        read(PLAIN + "left,3,9^9^9^9\n")
    with pytest.raises(LimitError, match="250,000 rows"):
        read(PLAIN * 70_000)
    with open(tmp_path / "huge.csv", "wb") as stream:
        stream.truncate(2**25 + 1)
    with pytest.raises(LimitError, match="32 MiB"):
        read_problem(tmp_path / "huge.csv")


def test_a_very_long_cell(read):
    assert read("side,node,value\nleft,i,1" + "0" * 200_000).left[0][1] == 10**200_000


@pytest.mark.parametrize("mark", "\u00a0\u202f'")
def test_thousands_separators_that_can_be_nothing_else(read, mark):
    assert read(f"side,node,value\nleft,i,1{mark}234{mark}567.5").left[0][1] == 1234567.5


def plain(node):
    if isinstance(node.value, dict):
        return {member.key: plain(member) for member in node.value.values()}
    return list(map(plain, node.value)) if isinstance(node.value, list) else node.value


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*'[]{},: \n-.e"', '"a"', '"\\n"', "0", "12", "null", '"b":'])))
def test_json_is_read_as_the_standard_library_reads_it(tokens):
    text = "".join(tokens)
    try:
        expected = json.loads(text, parse_int=str, parse_float=str)
    except ValueError:
        with pytest.raises(InputError, match="invalid JSON"):
            parse_json(text)
    else:
        assert plain(parse_json(text)) == expected


def test_each_json_value_knows_its_place():
    root = parse_json('{"a\\"[":\n  [-1.5e+3, "]\\\\", /* { */ {}, true],\n"b"\n: -Infinity}')
    listed, last = root.value.values()
    places = [(node.line, node.column) for node in (root, listed, *listed.value, last)]
    assert places == [(1, 1), (2, 3), (2, 4), (2, 13), (2, 28), (2, 32), (4, 3)]


@given(st.from_regex(r"[-+]?[0-9]{1,25}(\.[0-9]{0,25})?(e-?[0-9]{1,3})?", fullmatch=True))
def test_decimals_are_rounded_once_or_refused(text):
    field = FLOAT.base.field
    try:
        expected = field(Fraction(text))
    except InputError:
        with pytest.raises(InputError, match="out of the range"):
            read_scalar(field, text)
    else:
        assert repr(read_scalar(field, text)) == repr(expected)
