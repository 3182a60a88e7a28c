import json

import pytest

import omegamult as om

SACHDEVA = ["--variates", 5, "--groups", 4, "--total", 194]
PLAN = ["plan", "--variates", 3, "--groups", 3, "--omega2", 0.15]


def test_effect_size_from_lambda_and_from_f(cli):
    by_wilks = json.loads(cli("effect-size", "--wilks", 0.618772, *SACHDEVA, "--json")[1])
    by_f = json.loads(cli("effect-size", "--f", 6.50616, *SACHDEVA, "--json")[1])
    assert by_f == pytest.approx(by_wilks, abs=1e-5)
    assert by_wilks["omega2_tatsuoka"] == pytest.approx(0.370252, abs=1e-6)
    assert by_wilks["omega2_ci_low"] == om.confidence_interval(0.618772, om.Design(5, 4, 194)).low


def test_an_empty_interval_is_explained(cli):
    assert "more alike than chance" in cli("effect-size", "--wilks", 1, *SACHDEVA)[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--wilks", 1.2], "at most 1"),
        (["--f", -1], "negative"),
        (["--wilks", "nan"], "missing"),
        ([], "required"),
    ],
)
def test_effect_size_refuses(refused, arguments, message):
    assert message in refused("effect-size", *arguments, *SACHDEVA)


def test_plan(cli):
    for_power = json.loads(cli(*PLAN, "--power", 0.9, "--json")[1])
    assert for_power["n_total"] == om.sample_size_for_power(3, 3, 0.15, power=0.9)
    assert json.loads(cli(*PLAN, "--total", for_power["n_total"], "--json")[1]) == for_power
    assert "674" in cli(*PLAN, "--width", 0.1)[1]


def test_shares_need_no_brackets(cli):
    bare, bracketed = (cli(*PLAN, "--total", 60, "--shape", shape) for shape in ("3,1", "[3, 1]"))
    assert bare == bracketed
    assert bare[0] == 0
