"""Arguments that several families share."""

from xlsolv.aggregation.square_root import MODES
from xlsolv.sheet import Arg, read

CAPITALS = Arg(
    "capitals",
    read.capitals,
    "Stand-alone capitals in a row or a column, preferably with their names beside or above. Blank or - is zero.",
)
_CORR_HELP = (
    "Correlations: a square range or one triangle, with or without names; one common number; or a built-in "
    'name such as "BSCR" (market, default, life, health, non-life). SCR_CORR shows each one\'s order.'
)
CORR = Arg("corr", read.corr, _CORR_HELP)
UNBOUNDED_CORR = Arg("corr", read.unbounded_corr, _CORR_HELP)
MODE = Arg(
    "mode",
    read.option(*MODES),
    '"absolute" (default) drops the signs; "signed" keeps them, for internal hedges; "adjusted" is '
    '"absolute" with correlations beyond ±1 allowed, for R*.',
)
LEVEL = Arg("level", read.level, "The confidence level, as a decimal. Default 0.995.")
SEED = Arg("seed", read.integer(0, 2**32 - 1), "A whole number that fixes the random draws. Default 1.")
