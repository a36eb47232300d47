"""Arguments of the nested, proxy and R* functions."""

from typing import Any

from xlsolv.inputs.rows import read_rows
from xlsolv.sheet import Arg, read
from xlsolv.sheet.models.proxies import read_proxy, read_terms

_TABLE = "one per row and one risk factor per column, under a header of names. Without one they are X1, X2 and so on."
POINTS = Arg("points", read_rows, f"The points that the model has valued, {_TABLE}")
SCENARIOS = Arg("scenarios", read_rows, f"At least 200 real-world scenarios, {_TABLE}")
EQUITY = Arg("equity", read_rows, "The model's year-one equity (own funds) at each point.")
BASE = Arg("base", read.number, "The model's year-one equity with all factors at zero.")
BASE_OR_INTERCEPT = Arg("base", read.number, f"{BASE.help} Default: the proxy's intercept, which is less accurate.")
MODEL = Arg("model", read_proxy, 'A table from PROXY_FIT, or your own with the columns "term" and "coefficient".')
TERMS = Arg(
    "terms",
    read_terms,
    'Terms such as S, S^2 and S*ZC, in a range or in one text with commas. Or "auto" (default), to choose by '
    'cross-validation; or "paper", for the paper\'s seven in two factors. The intercept is always fitted.',
)
QUANTILE_LEVEL = Arg("level", read.level, "The confidence level. Default 0.995.")

# For the examples. Equity is 100 + 3 S + 4 ZC, and the one worst of these 200 scenarios is S = ZC = -2.
EXAMPLE_SCENARIOS: list[list[Any]] = [["S", "ZC"], [-2, -2], [2, 2], *[[1, -1], [-1, 1]] * 99]
EXAMPLE_POINTS: list[list[Any]] = [["S", "ZC"], [-2, -2], [2, 2], [1, -1], [-1, 1], [-2, 0], [0, -2]]
EXAMPLE_EQUITY = [[86], [114], [99], [101], [94], [92]]
EXAMPLE_MODEL = [["term", "coefficient"], ["intercept", 100], ["S", 3], ["ZC", 4]]
