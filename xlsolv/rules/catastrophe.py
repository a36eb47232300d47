"""The parameters of man-made, other non-life and health catastrophe risk."""

# Article 127.
NP_PROPERTY_FACTOR = 2.5

# Article 129, for "2015" only. The amounts are in euros.
MOTOR_LEAST_LOSS = 6_000_000.0
MOTOR_LOSS_PER_ROOT = 50_000.0
MOTOR_VEHICLES_IN_FULL = 20_000.0
MOTOR_WEIGHT_OF_FURTHER_VEHICLES = 0.05

# Annex XI, by group.
LIABILITY_FACTORS = (1.0, 1.6, 1.6, 1.0, 2.1)
LIABILITY_CORRELATIONS = (
    (1, 0, 0.5, 0.25, 0.5),
    (0, 1, 0, 0.25, 0.5),
    (0.5, 0, 1, 0.25, 0.5),
    (0.25, 0.25, 0.25, 1, 0.5),
    (0.5, 0.5, 0.5, 0.5, 1),
)

# Article 134.
CREDIT_LOSS_GIVEN_DEFAULT = 0.10
CREDIT_RECESSION_LOSS = 1.0

# Annex XII, by group.
OTHER_FACTORS = (1.0, 2.5, 0.4, 2.5, 2.5)

# Annex XVI: the share of the persons in an accident who suffer each event.
ACCIDENT_RATIOS = {
    "death": 0.10,
    "permanent disability": 0.035,
    "temporary disability": 0.165,
    "medical treatment": 0.30,
}
# Article 163 and Annex XVI. Of the insured persons, 40% have symptoms.
PANDEMIC_RATIOS = {"income": 0.000075, "hospital": 0.4 * 0.01, "consultation": 0.4 * 0.20, "no care": 0.4 * 0.79}

# Annex XVI: the share of each country's persons who are in the mass accident, by ISO 3166 code.
MASS_ACCIDENT = {
    "AT": ("Austria", 0.0030),
    "BE": ("Belgium", 0.0025),
    "BG": ("Bulgaria", 0.0030),
    "HR": ("Croatia", 0.0040),
    "CY": ("Cyprus", 0.0130),
    "CZ": ("Czech Republic", 0.0010),
    "DK": ("Denmark", 0.0035),
    "EE": ("Estonia", 0.0045),
    "FI": ("Finland", 0.0035),
    "FR": ("France", 0.0005),
    "GR": ("Greece", 0.0030),
    "DE": ("Germany", 0.0005),
    "HU": ("Hungary", 0.0015),
    "IS": ("Iceland", 0.0245),
    "IE": ("Ireland", 0.0095),
    "IT": ("Italy", 0.0005),
    "LV": ("Latvia", 0.0020),
    "LT": ("Lithuania", 0.0020),
    "LU": ("Luxembourg", 0.0105),
    "MT": ("Malta", 0.0215),
    "NL": ("Netherlands", 0.0015),
    "NO": ("Norway", 0.0025),
    "PL": ("Poland", 0.0010),
    "PT": ("Portugal", 0.0030),
    "RO": ("Romania", 0.0015),
    "SK": ("Slovakia", 0.0030),
    "SI": ("Slovenia", 0.0040),
    "ES": ("Spain", 0.0010),
    "SE": ("Sweden", 0.0025),
    "CH": ("Switzerland", 0.0025),
    "GB": ("United Kingdom", 0.0005),
}
# The states that share the mass accident of a neighbour.
MASS_ACCIDENT_NEIGHBOURS = {
    "MC": ("Monaco", "FR"),
    "AD": ("Andorra", "FR"),
    "SM": ("San Marino", "IT"),
    "VA": ("Vatican City", "IT"),
}
