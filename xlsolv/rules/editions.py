"""The two editions of Delegated Regulation (EU) 2015/35 that the standard formula follows.

Articles and annexes in this package are those of that regulation, unless another act is named. A parameter holds for
both editions unless it is keyed by edition. Figures are decimals, except where a table says "per cent".
"""

import datetime

from .interest import FIRST_DAY_OF_2027_RULES

# "2015" is the text after Regulation (EU) 2019/981; "2027" is the text after Regulation (EU) 2026/269.
FIRST_DAYS = {"2015": datetime.date(2020, 1, 1), "2027": FIRST_DAY_OF_2027_RULES}

# What Regulation (EU) 2026/269 changes to figures for which there is no reliable source here.
UNSOURCED_2027 = {
    "securitisation": "the stresses on securitisations (Article 178)",
    "mortgage": "the loss given default of mortgage loans (Article 192(4))",
    "minimum capital": "the MCR factors of non-life and NSLT health lines (Annex XIX)",
    "vehicles": "the euro amounts of the motor catastrophe scenario (Article 129)",
    "regions": "the geographical diversification of non-proportional property reinsurance (Annex III)",
}

# The 2015 figures that are used for 2027 although the amended text of the provision has not been seen.
ASSUMED_2027 = {
    "covered": "the parameters of covered bonds (Articles 180(1) and 187(1))",
    "health catastrophe": "the ratios of health catastrophe risk (Annex XVI)",
}
