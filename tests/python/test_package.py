"""The installed package, as a user meets it."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import cyclotab
import pandas
import polars
import pytest


def command(*words):
    return subprocess.run(["cyclotab", *words], check=True, capture_output=True, text=True).stdout


def test_every_function():
    assert cyclotab.h_minus_factors(29) == [(2, 3, "Prime")]
    assert cyclotab.h_plus(641, prove=True)[:2] == (495, "proved")
    assert [factor.order for factor in cyclotab.h_plus_factors(212)] == [5]
    assert cyclotab.class_group("Q(zeta77)").structure == [20, 4, 4, 4]
    assert cyclotab.p_class_group(cyclotab.Field(163, [-1]), 2).plus.structure == [2, 2]
    assert cyclotab.character_lambda("1.1", 31, 37)[0].lambda_ == 1
    assert cyclotab.iwasawa_polynomials("3.2", 0, 7, 5)[0].text == "T"
    assert cyclotab.quadratic_growth(-239, 3)[:2] == (6, -2)
    assert [hit.p for hit in cyclotab.gold(-3, range(3, 200))] == [13, 181]
    assert cyclotab.lambda_census(range(239, 240), 3).rows()[0]["label"] == "2.0.239.1"
    assert cyclotab.real_quadratic_growth(785, 3, prove=True)[:3] == (True, 3, "proved")
    assert all(part.is_proved for part in cyclotab.greenberg(13, 5))
    assert cyclotab.irregular_indices(157) == [62, 110]
    assert cyclotab.highly_irregular(-267, 41) == "probable"
    field = cyclotab.Field([1, 0, 0, 0, 1])
    assert (field.galois_group, field.polynomial, field.subgroup) == ([2, 2], [1, 0, 0, 0, 1], [])
    assert pickle.loads(pickle.dumps(field)) == field


def test_errors_are_ordinary_exceptions():
    with pytest.raises(ValueError, match="not prime"):
        cyclotab.lambda_minus(7, 9)
    with pytest.raises(ValueError, match="not abelian"):
        cyclotab.Field("x^3-2")
    with pytest.raises(cyclotab.LimitError):
        cyclotab.irregular_indices(20_000_003)
    with pytest.raises(ValueError, match="colour"):
        cyclotab.query("hminus", 23, colour=True)
    with pytest.raises(TypeError):
        cyclotab.class_number(2.5)


def test_long_integers_reach_both_kinds_of_frame():
    h = cyclotab.h_minus(9973)
    assert h > 10**4300
    frame = cyclotab.query("hminus", [23, 9973])
    assert list(frame["h_minus"]) == list(pandas.DataFrame(frame)["h_minus"]) == [3, h]
    digits = command("hminus", "9973", "--format", "csv").split(",")[-1].strip()
    assert polars.DataFrame(frame)["h_minus"].to_list() == ["3", digits]
    gaps = cyclotab.query("greenberg", disc=[5, 473], p=3, effort=10000)
    assert list(gaps.to_pandas()["nu"]) == gaps.to_polars()["nu"].to_list() == [0, None]


def test_the_command_and_its_store(tmp_path):
    command("run", "lambda", "--profile", "quick", "--out", str(tmp_path))
    frame = cyclotab.table("irregular_primes", tmp_path, where="p<60", columns=["p", "indices"])
    assert frame.rows() == [{"p": 37, "indices": [32]}, {"p": 59, "indices": [44]}]
    script = command("submit", "--print", "--profile", "quick", "--out", str(tmp_path))
    assert "bin/cyclotab" in script


def test_sage_objects_are_accepted():
    import sage.all__sagemath_pari  # noqa: F401
    from sage.rings.integer_ring import ZZ
    from sage.rings.rational_field import QQ

    x = QQ["x"].gen()
    assert cyclotab.lambda_minus(x**2 + 239, ZZ(3)) == 6
    assert cyclotab.h_minus(ZZ(23)) == cyclotab.class_number(ZZ(-23)) == 3
    assert cyclotab.query("lambda", field=x**2 / 4 + 1, p=[ZZ(5)])["lambda_minus"] == [1]


def test_sage_and_gp_read_our_formats_back(tmp_path):
    import sage.all__sagemath_pari
    from sage.repl.preparse import preparse_file
    from sage.rings.integer import Integer

    for words in (["hminus", "23,9973"], ["class-group", "--conductor", "3,29", "--p", "2"]):
        options = {"conductor": "3,29", "p": 2} if len(words) > 2 else {"conductor": words[1]}
        rows = [list(row.values()) for row in cyclotab.query(words[0], **options).rows()]
        for prepare in (str, preparse_file):
            names = {"Integer": Integer}
            exec(prepare(command(*words, "--format", "sage")), names)  # noqa: S102
            assert names["data"] == rows
        (tmp_path / "t.gp").write_text(command(*words, "--format", "gp"))
        script = f'read("{tmp_path}/t.gp"); print(data[2][2] % 1000003, " ", #data[2] == #columns)'
        gp = os.path.join(os.path.dirname(sage.__path__[0]), "sage_wheels", "bin", "gp")
        answer = subprocess.check_output([gp, "-q", "-f"], input=script, text=True)
        assert answer.split() == [str(rows[1][1] % 1000003), "1"]


def test_a_long_call_frees_the_interpreter_and_stops_on_ctrl_c():
    # The timer's thread can send the signal only if the call has released the lock.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        cyclotab.gold(-3, range(3, 10**12))
    assert cyclotab.h_minus(23) == 3
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.02:
            return
    pytest.fail("the work goes on")


@pytest.mark.skipif(sys.platform != "linux", reason="fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_has_its_own_threads():
    assert cyclotab.h_minus(23) == 3
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(cyclotab.h_minus, [29]).get(60) == [8]


def test_keywords_are_the_options_of_the_commands():
    for method in ["reduced-ideals", "relations", "blocks"]:
        assert cyclotab.class_group("x^2+3299", method=method).structure == [9, 3]
    assert cyclotab.p_class_group(29, 2, prove=True, effort=1e10).whole.structure == [2, 2, 2]
    bounded = cyclotab.class_group(15015, effort=1)
    assert bounded.status == cyclotab.query("class-group", 15015, effort=1)["status"][0]
    assert bounded.order is None
    with pytest.raises(cyclotab.LimitError, match="effort"):
        cyclotab.h_minus(199999, effort=1)
    for bad in [{"method": "guess"}, {"seconds": -1}, {"effort": -1}, {"effort": 0.5}]:
        with pytest.raises(ValueError, match=r"guess|-1|0\.5"):
            cyclotab.class_group(23, **bad)


def test_a_false_certificate_raises():
    [line] = cyclotab.certificates(cyclotab.Field.quadratic(-3299))
    assert cyclotab.verify(line)[0].status == "proved"
    with pytest.raises(cyclotab.CheckError):
        cyclotab.verify(line.replace("-3299", "-3307"))
    for text in ["", "{}", line[:-1]]:
        with pytest.raises(ValueError, match="certificate"):
            cyclotab.verify(text)
