"""Publishers' histories, read with pandas so that they do not rest on our own readers."""

import numpy as np
import pandas as pd
import pytest

from xlsolv.rates import CurveHistory


def history_in(path, convert):
    table = pd.read_csv(path, index_col=0)
    years = [float(tenor[:-1]) / (12 if tenor.endswith("M") else 1) for tenor in table]
    return CurveHistory.of(table.index.to_numpy(str), years, convert(table.to_numpy()))


@pytest.fixture(scope="session")
def bund(shared_data):
    return history_in(shared_data / "bund_zero_rates_daily_derived.csv", lambda rates: rates / 100)


@pytest.fixture(scope="session")
def ecb(shared_data):
    return history_in(shared_data / "ecb_aaa_spot_daily.csv", lambda rates: np.expm1(rates / 100))


@pytest.fixture(scope="session")
def eiopa(shared_data):
    return history_in(shared_data / "eiopa_eur_spot_no_va_monthly.csv", lambda rates: rates)
