"""Tables with headings of their own, weights, bare nodes, and files that name their ring."""

import json

import pytest
from support import EXACT, FLOAT

from skewinterp import InputError, Problem, read_problem
from skewinterp.io import named_ring, read_nodes
from skewinterp.io.documents import parse_problem

H = EXACT.base
WANTED = Problem(EXACT, right=[(10, H(1, 2, 3, 4)), (20, H("0.5", 0, -1, 0))])
ROWS = "10,2,3,4,1\n20,0,-1,0,0.5\n"
LOG = "timestamp,qx,qy,qz,qw\n" + ROWS
OPTIONS = {"node": "timestamp", "value": "qw,qx,qy,qz", "side": "right"}
RECORDS = [dict(zip(LOG.split()[0].split(","), r.split(","), strict=True)) for r in ROWS.split()]


@pytest.fixture
def file(tmp_path):
    def file(content):
        (path := tmp_path / "log.txt").write_text(content, encoding="utf-8")
        return path

    return file


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (LOG, {}),
        (LOG, {"value": ["qx", "qy", "qz", "qw"]}),
        (LOG, {"value": "q", "side": "R"}),
        ("Sensor 3, timestamp in ns\n1,2\n" + LOG + "# the end\n", {}),
        ("#Timestamp [ns],q_x [],q_y [],q_z [],q_w []\n" + ROWS, {}),
        ("# a trajectory\n# " + LOG.replace(",", "  ") + "# the end", {}),
        ("node [ns],q1,q2,q3,q4\n" + ROWS, {"node": "node [ns]", "value": "q4,q1,q2,q3"}),
        ("timestamp,1,2,3,0\n" + ROWS, {"value": "0,1,2,3"}),
        ("node,x,y,z,w\n" + ROWS, {"node": None, "value": "w,x,y,z"}),
        (LOG.replace("\n", ",7,8,9\n").replace("7,8,9", "x,y,z", 1), {}),
        (LOG.replace("\n", ",r\n").replace(",r", ",hand", 1), {"side": "hand"}),
        (json.dumps(RECORDS), {}),
        ('[[10, {"x": 2, "y": 3, "z": 4, "w": 1}], [20, "0.5 - j"]]', {}),
    ],
)
def test_logs(file, content, options):
    assert read_problem(file(content), **OPTIONS | options) == WANTED


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LOG, dict.fromkeys(OPTIONS), "line 1: expected a header.* options node, value and side"),
        (LOG, {"side": None}, "line 1: expected one column 'side'.* one side for all rows"),
        (LOG, {"side": "lft"}, "no column is called 'lft', among timestamp, qx"),
        (LOG, {"node": "t"}, "no column is called 't'"),
        ("My title\nside,a,b\nr,1,2\n", {"node": "t"}, "line 2: no column .* among side, a, b"),
        ("1,a,b,2\nt,x,y,v\n3,a,b,4\n", {"node": "t", "value": "v"}, "line 1: a condition"),
        (LOG, {"node": "qx"}, "'qx' is used twice"),
        (LOG, {"value": "qx,qy,qz"}, "3 component columns do not fit"),
        ("5,0,0,0,1\n" + LOG, {}, "line 1: a condition stands above the header"),
        ("right,1,2\nside,r,v\nright,3,4\n", {"node": "r", "value": "v"}, "line 1: a condition"),
        (
            "timestamp,qx,qy,qz,qw,side\n1,0,0,0,1,L\n",
            {},
            "a left condition stands among the right",
        ),
        ('{"left": [[1, 2]]}', {}, "a left condition stands among the right"),
        ("id,timestamp,qx,qy,qz,qw\n#1,1,0,0,0,1\n", {}, "may be a label or begin a comment"),
        ("1,2\n2,4\n3,9\n", {"node": "1", "value": "2"}, "line 1: '1,2' may be data or a header"),
        ("t,v\n1,2\n2,4\n", {"node": "1", "value": "2"}, "line 2: '1,2' may be data or a header"),
        ("day,t,v\nMon,1,2\nTotal,1,2\n", {"node": "t", "value": "v"}, "line 3: 'Total' marks a"),
        (LOG.replace(",", " ") + "30 0 0 0 1 +k\n", {}, "line 4: expected 5 cells"),
    ],
)
def test_refusals(file, content, options, message):
    with pytest.raises(InputError, match=message):
        read_problem(file(content), **OPTIONS | options)


def test_weights():
    def weights(text, **layout):
        layout = dict.fromkeys(["side", "node", "value"]) | layout
        return parse_problem(text, lambda _: FLOAT, layout).weights

    table = "side,node,value,weight,w2\nright,1,1,0.5,3\nleft,2,1,2,4\n"
    assert weights(table) is weights(table.replace("weight", "n"), weight=None) is None
    assert (weights(table, weight=None), weights(table, weight="w2")) == ([2, 0.5], [4, 3])
    first = '{"side": "l", "node": 1, "value": 2, "weight": 0}'
    assert weights(f"[{first}]", weight=None) == [0]
    with pytest.raises(InputError, match="line 2: this condition has no weight"):
        weights(f'[{first},\n["l", 2, 3]]', weight=None)
    with pytest.raises(InputError, match="expected an object with the key 'w2'"):
        weights('{"left": {"1": 2}}', weight="w2")
    with pytest.raises(InputError, match=r"line 4, column 4 .* must not be negative"):
        weights(table + "left,3,1,-1e-3,1\n", weight=None)
    assert weights(table + "left,3,NaN,0,1\nleft,4,1,TRUE,1\n", weight=None) == [2, 1, 0.5]
    missing = '{"side": "l", "node": 3, "value": NaN, "weight": false}'
    assert weights(f"[{first}, {missing}]", weight=None) == [0]


@pytest.mark.parametrize(
    "content",
    [
        "1 - 2i - 3j - 4k\n\n# a comment\n0.5\n",
        "1 - 2i - 3j - 4k\n" + '"0,5"',
        "1 -2 -3 -4\n5e-1 0 0 0\n",
        "1,-2,-3,-4\n0.5,0,0,0\n",
        "1;-2;-3;-4\n0,5;0;0;0\n",
        "x,y,z,w\n-2,-3,-4,1\n0,0,0,0.5\n",
        "#left,3,1\nside,node,value\nl,1 - 2i - 3j - 4k,7\nr,1/2,7\n",
        "side,node,value\nl,1 - 2i - 3j - 4k,7\nr,1/2,7\n",
        "Nodes\n1 - 2i - 3j - 4k\n1/2\n",
        "rate,100\nid,node\na,1 - 2i - 3j - 4k\nb,1/2\n",
        '[[1, -2, -3, -4], "1/2"]',
        '{"nodes": [{"x": -2, "y": -3, "z": -4, "w": 1}, 0.5]}',
    ],
)
def test_nodes(file, content):
    assert read_nodes(file(content), EXACT) == [H(1, -2, -3, -4), H("1/2")]


def test_nodes_in_a_named_column(file):
    assert read_nodes(file(LOG), "float", node="timestamp") == [10, 20]
    assert read_nodes(file(json.dumps(RECORDS)), "float", node="timestamp") == [10, 20]


@pytest.mark.parametrize(
    "content",
    [
        "",
        "1 -2 -3\n",
        "1,5\n",
        "1\n1 -2 -3 -4\n",
        "1\n2;3\n",
        LOG,
        "1\n#N/A\n",
        "1\n2\nnode\n3\n",
        "node\n#DIV/0!\n1\n",
    ],
)
def test_doubtful_nodes_are_refused(file, content):
    with pytest.raises(InputError, match="line"):
        read_nodes(file(content), EXACT)


@pytest.mark.parametrize(
    "content",
    [
        "# ring: QQ(K)[D; d/dK]\nside,node,value\nright,1/K,K^2\n",
        '"# Ring = QQ(K)[D; d/dK]";;\nside;node;value\nright;1/K;K^2\n',
        '{"ring": "QQ(K)[D; d/dK]", "right": {"1/K": "K^2"}}',
    ],
)
def test_a_file_names_its_ring(file, content):
    W = named_ring("QQ(K)[D; d/dK]")
    assert read_problem(file(content)) == Problem(W, right={"1/K": "K^2"})
    with pytest.raises(InputError, match="differs"):
        read_problem(file(content), "QQ(K)[S; shift]")


def test_objects_may_have_the_headings_of_component_columns(file):
    keys = "node", "value_x", "value_y", "value_z", "value_w"
    records = [dict(zip(keys, record.values(), strict=True)) for record in RECORDS]
    assert read_problem(file(json.dumps({"right": records}))) == WANTED


@pytest.mark.parametrize(
    ("imaginary", "real"), [("im", "re"), ("Imag", "Real"), ("z_im", "z_re"), ("Im(z)", "Re(z)")]
)
def test_complex_parts_are_known_by_their_names(file, imaginary, real):
    path, ring = file(f"{imaginary},{real}\n1,2\n"), named_ring("QQ(i)")
    for names in [imaginary, real], [real, imaginary]:
        assert read_nodes(path, ring, node=names) == [ring.base("2 + i")]


@pytest.mark.parametrize(
    ("maps", "cause"),
    [
        ({"derivative": {"inner": "i"}}, "unknown key 'derivative'"),
        ({"twist": {"inner": "i", "frobenius": 1}}, "just one of the keys inner, images"),
        (
            {"backend": "complexes", "field": {"backend": "gmp"}, "twist": {"conjugation": False}},
            "one of the keys conj",
        ),
        ({"twist": {"shift": 1}}, "just one of the keys inner, images"),
    ],
)
def test_no_map_of_a_ring_is_ignored(file, maps, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(file(json.dumps({"ring": {"backend": "gmp", **maps}, "left": [[1, 2]]})))
