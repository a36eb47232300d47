"""Bootstrapping, Nelson-Siegel fits and Smith-Wilson."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import interpolate, optimize

from tests.rates.made_up import outcome, warnings_of
from xlsolv.rates import bootstrap, fit_nelson_siegel, smith_wilson, smith_wilson_alpha
from xlsolv.rates.nelson_siegel import loadings, rates_between
from xlsolv_udfs import IR_BOOTSTRAP, IR_SMITH_WILSON, IR_SMITH_WILSON_ALPHA, NS_FIT, NS_RATE

ALL_YEARS = np.arange(1.0, 151)
LIQUID = ALL_YEARS[:20]
SWAP_YEARS = np.array([1.0, 2, 3, 5, 7, 10, 15, 20, 30])
factors = st.tuples(st.floats(0, 0.06), st.floats(-0.02, 0.03), st.floats(-0.03, 0.03))


@given(factors, st.sampled_from([1, 2]))
def test_bootstrapped_rates_price_every_swap_at_par(factors, frequency):
    years = np.union1d(SWAP_YEARS, 1 / frequency)
    par, dates = loadings(years) @ factors, np.arange(1, 30 * frequency + 1) / frequency
    discounts = (1 + bootstrap(par, years, dates, frequency)) ** -dates
    implied = frequency * (1 - discounts) / discounts.cumsum()
    assert implied == pytest.approx(interpolate.make_interp_spline(years, par, bc_type="natural")(dates), abs=1e-12)


def test_a_flat_negative_unsorted_curve_with_a_deposit():
    zero = IR_BOOTSTRAP([[-0.005]] * 4, [[10], [1], ["3M"], [5]])
    assert np.ravel(zero) == pytest.approx([-0.005, -0.005, (1 - 0.005 / 4) ** 4 - 1, -0.005])


def test_the_forward_is_constant_between_whole_years():
    first, middle, last = (1 + np.array(IR_BOOTSTRAP([0.01, 0.03], [1, 2], [1, 1.5, 2])[0])) ** [1, 1.5, 2]
    assert middle / first == pytest.approx(last / middle)


def squared_error(rates, years, tau):
    design = loadings(years, tau)
    return np.sum((design @ np.linalg.lstsq(design, rates)[0] - rates) ** 2)


def test_a_fixed_decay_against_lstsq(ecb):
    fit = fit_nelson_siegel(ecb.rates, ecb.maturities, 1.7)
    expected, squares = np.linalg.lstsq(loadings(ecb.maturities, 1.7), ecb.rates.T)[:2]
    assert np.abs(fit.factors - expected.T).max() < 1e-13
    assert np.allclose(fit.rmse, np.sqrt(squares / len(ecb.maturities)), atol=1e-13)


def test_a_fitted_decay_against_a_brute_force_search(ecb):
    curves, years = ecb.rates[::140], ecb.maturities
    fit, taus = fit_nelson_siegel(curves, years, None), np.geomspace(0.25 / 4, 150, 200)
    for rates, rmse in zip(curves, fit.rmse, strict=True):
        best = np.argmin([squared_error(rates, years, tau) for tau in taus])
        bounds = taus[max(best - 1, 0)], taus[min(best + 1, 199)]
        least = optimize.minimize_scalar(lambda tau, r=rates: squared_error(r, years, tau), bounds=bounds).fun
        assert rmse <= np.sqrt(least / len(years)) + 1e-10


@given(st.floats(0.5, 8), st.floats(0.005, 0.03), st.floats(0.01, 0.03), st.sampled_from([-1, 1]))
def test_a_fitted_decay_recovers_an_exact_curve(tau, slope, curvature, sign):
    fit = fit_nelson_siegel(loadings(SWAP_YEARS, tau) @ [0.04, slope, sign * curvature], SWAP_YEARS, None)
    assert [*fit.factors, fit.tau] == pytest.approx([0.04, slope, sign * curvature, tau], rel=1e-4)


def test_the_curve_that_crashed_another_library():
    months = [3, 6, 12, 24, 36, 48, 60, 84, 108, 120, 180, 240, 360]
    rates = np.array([3.364, 4.348, 4.826, 4.747, 4.793, 4.81, 4.845, 4.989, 5.193, 5.289, 5.674, 5.836, 5.846]) / 100
    years = np.array(months) / 12
    least = min(squared_error(rates, years, tau) for tau in np.geomspace(0.0625, 150, 1000))
    assert NS_FIT(rates, years, "fit")[1][4] == pytest.approx(np.sqrt(least / 13), rel=1e-4)


def test_the_decay_does_not_depend_on_the_scale_of_the_rates():
    rates, years = np.array([0.0039, 0.0061, 0.0166, 0.0258, 0.0332]), [1, 2, 5, 10, 25]
    taus = [NS_FIT(rates * scale, years, "fit")[1][3] for scale in (1e-4, 1, 5)]
    assert taus == pytest.approx([taus[0]] * 3, rel=1e-6)
    assert taus[0] == pytest.approx(1.49, abs=0.005)


def test_a_straight_line_is_flagged_and_a_flat_curve_is_fitted():
    said = warnings_of(lambda: fit_nelson_siegel(0.01 + 0.001 * LIQUID, LIQUID, None))
    assert "limit of its search" in said
    assert "collinear" in warnings_of(lambda: fit_nelson_siegel(0.01 + 0.001 * LIQUID, LIQUID, 1000))
    assert NS_FIT([0.03] * 5, [1, 2, 3, 4, 5], "fit")[1][:3] == pytest.approx([0.03, 0, 0], abs=1e-12)


def test_a_table_of_curves_gives_a_row_each_and_comes_back():
    curves = [[0.002, 0.016, 0.024], [-0.007, -0.005, -0.001]]
    assert np.allclose(NS_RATE(NS_FIT(curves, ["3M", 10, 30]), [0.25, 10, 30]), curves)
    assert NS_RATE(NS_FIT([[0.002], [0.016], [0.024]], [0.25, 10, 30]), 0) == pytest.approx(
        0.028399 - 0.026543, abs=1e-6
    )


def test_rates_between_maturities_on_real_curves(ecb):
    kept = np.isin(ecb.maturities, [0.25, 1, 2, 5, 10, 20, 30])
    filled = rates_between(ecb.rates[:, kept], ecb.maturities[kept], ecb.maturities)
    straight = np.array([np.interp(ecb.maturities, ecb.maturities[kept], row[kept]) for row in ecb.rates])
    assert (filled[:, kept] == ecb.rates[:, kept]).all()
    assert np.abs(filled - ecb.rates).mean() < np.abs(straight - ecb.rates).mean() < 3e-4


@pytest.fixture(scope="module")
def parameters(shared_data):
    return pd.read_csv(shared_data / "eiopa_eur_parameters_monthly.csv")


def test_smith_wilson_gives_all_139_curves_within_a_basis_point(eiopa, parameters):
    gaps = [
        np.abs(IR_SMITH_WILSON(rates[:20], LIQUID, ALL_YEARS, month.ufr_pct / 100, month.alpha)[0] - rates).max()
        for rates, month in zip(eiopa.rates, parameters.itertuples(), strict=True)
    ]
    assert len(gaps) == 139
    assert max(gaps) < 0.71e-4


def test_the_search_finds_eiopas_alpha_from_its_unrounded_rates(shared_data, eiopa, parameters):
    vectors = pd.read_csv(shared_data / "eiopa_eur_qb_no_va_monthly.csv").qb.to_numpy().reshape(139, 20)
    both, apart = np.add.outer(LIQUID, LIQUID), np.abs(np.subtract.outer(LIQUID, LIQUID))
    for vector, rounded, month in zip(vectors, eiopa.rates, parameters.itertuples(), strict=True):
        alpha, ufr = month.alpha, month.ufr_pct / 100
        heart = (alpha * both + np.exp(-alpha * both) - alpha * apart - np.exp(-alpha * apart)) / 2
        rates = (1 + ufr) * (1 + heart @ vector) ** (-1 / LIQUID) - 1
        assert smith_wilson_alpha(rates, LIQUID, ufr) == pytest.approx(alpha, abs=1.1e-6)
        assert IR_SMITH_WILSON_ALPHA(rounded[:20], LIQUID, ufr) == pytest.approx(alpha, abs=0.003)


def test_eiopas_euro_curve_at_the_end_of_2022():
    liquid = np.array([3176, 3295, 3203, 3152, 3131, 3110, 3091, 3086, 3088, 3092, 3100, 3085, 3071, 3053, 3022, 2974])
    rates = np.append(liquid, [2916, 2859, 2807, 2765]) / 1e5
    assert IR_SMITH_WILSON_ALPHA(rates, LIQUID, 0.0345) == pytest.approx(0.120275, abs=0.001)
    assert IR_SMITH_WILSON(rates, LIQUID, [30, 60, 150], 0.0345)[0] == pytest.approx(
        [0.0273, 0.03037, 0.03284], abs=3e-5
    )


KRONA = np.array([62, 36, 46, 66, 96, 131, 169, 179, 206, 291]) / 1e5, LIQUID[:10]


def test_eiopas_krona_curve_of_march_2020_converges_at_20_years():
    assert IR_SMITH_WILSON_ALPHA(*KRONA, 0.0375, 20) == pytest.approx(0.5325, abs=5e-4)
    assert IR_SMITH_WILSON(*KRONA, 24, 0.0375, None, 20) == pytest.approx(0.02127, abs=1e-5)
    assert IR_SMITH_WILSON(*KRONA, 24, 0.0375) == pytest.approx(0.01611, abs=1e-5)


def test_a_convergence_period_is_not_taken_for_the_maturity():
    assert "add the last liquid point and give 20" in outcome("IR_SMITH_WILSON_ALPHA", *KRONA, 0.0375, 10).reason
    assert "give 60" in outcome("IR_SMITH_WILSON_ALPHA", *KRONA, 0.0375, 50).explanation
    assert "not within 1 bp" in outcome("IR_SMITH_WILSON", *KRONA, 24, 0.0375, 0.1, 20).explanation


@pytest.mark.parametrize(("year", "currencies"), [(2022, 33), (2025, 20)])
def test_the_search_for_alpha_on_every_currency(shared_data, year, currencies):
    path = shared_data / "raw" / f"EIOPA_RFR_{year}1231_Term_Structures.xlsx"
    table = pd.read_excel(path, "RFR_spot_no_VA", header=1, index_col=1).dropna(axis=1, how="all")
    curves = {tuple(column.loc["LLP":].fillna(0)): column for _, column in table.items()}
    assert len(curves) == currencies
    for column in curves.values():
        last, published = int(column["LLP"]), column.loc[1:].to_numpy(float)[:150]
        liquid, ufr, point = (published[:last], ALL_YEARS[:last]), column["UFR"] / 100, last + column["Convergence"]
        # EIOPA's alpha belongs to its unrounded rates; the workbook has five decimals.
        assert IR_SMITH_WILSON_ALPHA(*liquid, ufr, point) == pytest.approx(column["alpha"], abs=0.006), column.name
        assert smith_wilson(*liquid, ALL_YEARS, ufr, None, point) == pytest.approx(published, abs=0.75e-4), column.name


@given(factors, st.floats(0.025, 0.045))
def test_smith_wilson_meets_its_rates_and_converges(factors, ufr):
    rates = loadings(LIQUID) @ factors
    assert smith_wilson(rates, LIQUID, LIQUID, ufr) == pytest.approx(rates, abs=1e-9)
    near = np.array([59.999, 60.001])
    forward = np.diff(near * np.log1p(smith_wilson(rates, LIQUID, near, ufr)))[0] / 0.002
    assert abs(forward - np.log1p(ufr)) < 1.001e-4


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (("IR_BOOTSTRAP", [0.01, 0.02], [2, 3]), "lacks 1Y"),
        (("IR_BOOTSTRAP", [0.01, 0.02], [1, 2.5]), "coupon date"),
        (("IR_BOOTSTRAP", [0.01, 0.02], [1, 1]), "twice"),
        (("IR_BOOTSTRAP", [0.01, 0.02], [1, 2], 3), "beyond the last swap"),
        (("IR_BOOTSTRAP", [0.01, 0.01, 0.19], [1, 29, 30]), "negative discount factor"),
        (("IR_BOOTSTRAP", [1, 2], [1, 2]), "per cent"),
        (("NS_FIT", [0.01, 0.02, 0.03], [1, 2]), "the same number of each"),
        (("NS_FIT", [0.01, 0.02, 0.03], [1, 2, 3], "fit"), "at least 4"),
        (("NS_FIT", [0.01, 0.02, 0.03], [1, 2, 3], "best"), '"fit"'),
        (("NS_FIT", [0.01, 0.02, 0.03], [10, 20, 30], 0.01), "cannot separate three factors"),
        (("IR_SMITH_WILSON", [0.01, 0.02], [1, 2], 30, 3.3), "per cent"),
        (("IR_SMITH_WILSON", [0.01, 0.02], [1, 2], 30, 0.033, 12), "such as 0.12"),
        (("IR_SMITH_WILSON", [0.1, 0.19], [10, 20], 100, 0.02, 0.05), "turns negative"),
    ],
)
def test_bad_input(call, words):
    assert words in outcome(*call).reason
