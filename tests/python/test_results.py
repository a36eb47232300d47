"""Every result class has a frame and a readable display, with the labels that went in."""

import dataclasses
import inspect
import pickle
import sys
import typing
from functools import cache

import numpy as np
import pandas as pd
import pytest

import xlsolv
from tests.inputs.labelled_calls import labelled_call
from tests.inputs.test_every_core_function import BY_CODE
from xlsolv.copulas import fit_copula, fit_margin, make_copula, make_margin
from xlsolv.nested import SavingsModel, simulate_nested
from xlsolv.sheet import all_functions

FACTORS = pd.DataFrame(np.random.default_rng(1).normal(size=(200, 2)), range(1000, 1200), ["S", "ZC"])
LOSSES = {"fire": [2, 1, *range(3, 13)], "motor": [3, 1, 4, 2, 9, 5, 8, 6, 12, 7, 10, 11]}


def classes_in(annotation):
    if inspect.isclass(annotation) and annotation.__module__.startswith("xlsolv"):
        yield annotation
    for part in typing.get_args(annotation):
        yield from classes_in(part)


RETURNED = {cls for function in BY_CODE.values() for cls in classes_in(typing.get_type_hints(function)["return"])}


def results_in(value):
    if isinstance(value, (tuple, list)):
        for part in value:
            yield from results_in(part)
    elif type(value).__module__.startswith("xlsolv"):
        yield value
        if dataclasses.is_dataclass(value):
            yield from results_in([getattr(value, field.name) for field in dataclasses.fields(value)])


def nested_run():
    return simulate_nested(lambda rows: 100 + rows @ [3, 4], FACTORS, vectorized=True)


@cache
def samples():
    """What the public functions return during the examples of the worksheet functions, and a few results more."""
    found = [nested_run(), fit_margin(LOSSES["fire"], "gamma"), SavingsModel(inner_paths=20).balance_sheet()]

    def note(frame, event, value):
        if event == "return" and frame.f_code in BY_CODE:
            found.append(value)

    for function in all_functions().values():
        arguments = function._read(labelled_call(function))
        sys.setprofile(note)
        try:
            function.body(**arguments)
        finally:
            sys.setprofile(None)
    return [*results_in(found), xlsolv.rates.builtin_history(), xlsolv.aggregation.check_correlation("BSCR")]


@pytest.mark.parametrize("cls", sorted(RETURNED, key=str), ids=lambda cls: cls.__name__)
def test_each_returned_class_has_a_frame_and_a_display(cls):
    results = [each for each in samples() if isinstance(each, cls)]
    assert results, "Add a result of this class to samples()."
    for result in results:
        table, display = result.to_frame(), repr(result)
        assert isinstance(table, pd.DataFrame) and table.size
        assert all(np.ndim(cell) == 0 for cell in [*table.to_numpy().flat, *table.attrs.values()])
        assert "array(" not in display and " at 0x" not in display and len(display.splitlines()) < 60
        if isinstance(names := getattr(result, "names", None), tuple):
            assert all(name in table.to_csv() for name in names)


def test_the_parts_of_a_result_can_be_displayed_too():
    assert all(repr(each) for each in samples())


def test_a_row_holds_the_figures_of_its_own_risk():
    margins = {"motor": make_margin("normal", mu=20, sigma=4), "fire": make_margin("normal", mu=10, sigma=3)}
    report = xlsolv.simulation.simulate_report(margins, make_copula("independence", risks=list(margins)), paths=9999)
    table = report.to_frame()
    assert table["means"].to_dict() == {"fire": 10, "motor": 20}
    assert table.loc["fire", "var_stand_alone"] == pytest.approx(3 * 2.5758293)
    assert table.attrs["var_total_standard_error"] == report.var.total.standard_error
    table.iloc[0, 0] = -1
    assert report.means.min() == 10


def test_a_copula_lists_its_pairs():
    corr = pd.DataFrame([[1, 0.5, 0], [0.5, 1, -0.5], [0, -0.5, 1]], list("abc"), list("abc"))
    taus = make_copula("gaussian", corr).to_frame()["kendall_tau"]
    assert taus.to_dict() == pytest.approx({("a", "b"): 1 / 3, ("a", "c"): 0, ("b", "c"): -1 / 3})


@pytest.mark.parametrize("family", ["independence", "t", "gumbel"])
@pytest.mark.parametrize("margins", ["lognormal", "empirical", "ranks"])
def test_a_fit_shows_all_its_parameters(family, margins):
    fit = fit_copula(LOSSES, family, margins)
    assert len(fit.to_frame()) == fit.parameter_count + 4 * (margins == "lognormal") and family in repr(fit)
    if margins == "lognormal":
        assert fit.to_frame().loc[("motor", "mu"), "value"] == pytest.approx(np.log(LOSSES["motor"]).mean())


def test_a_nested_run_keeps_the_index_of_its_scenarios():
    table = pickle.loads(pickle.dumps(nested_run())).to_frame()
    pd.testing.assert_series_equal(table["equity"], 100 + FACTORS @ [3, 4], check_names=False)


def test_rates_keep_their_dates_and_tenors():
    stress = xlsolv.rates.dampened_stress("2008-06-15", [10, "6M"]).to_frame()
    assert list(stress.index) == [(pd.Timestamp("2008-06-15"), "10Y"), (pd.Timestamp("2008-06-15"), "6M")]
    assert stress["down"].iloc[1] == xlsolv.rates.dampened_stress("2008-06-15", 0.5).down

    curves = xlsolv.rates.builtin_history().to_frame().iloc[:-30:-1]
    fits = xlsolv.rates.fit_nelson_siegel(curves, curves.columns).to_frame()
    assert fits.index.equals(curves.index) and fits["rmse"].max() < 1e-6
    assert list(xlsolv.rates.principal_components(curves).to_frame().columns[2:]) == list(curves.columns)
